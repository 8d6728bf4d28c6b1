export { allure } from './report/allure-extension.js';
