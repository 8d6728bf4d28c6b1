export { allure } from './report/allure.js';
