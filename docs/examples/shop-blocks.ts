import { blocks, step } from 'blockspec';
import type { Shop } from './shop.js';

export const loggedIn = blocks<{ shop: Shop }>().given('a customer who is logged in', ({ shop }) =>
  step('sign up', async () => {
    await step('register', () => shop.register('ann', 'secret'));
    return { token: await step('log in', () => shop.logIn('ann', 'secret')) };
  }),
);

export const ordersTea = (count: number) =>
  blocks<{ shop: Shop; token: string }>()
    .when(`she orders ${count} teas`, ({ shop, token }) => shop.order(token, count))
    .as('order')
    .then('the order is accepted', ({ order }) => order.status === 'accepted');
