export { allure } from '../addons/report/allure.js';
