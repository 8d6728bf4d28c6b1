import { blocks, spec } from 'blockspec';
import request from 'supertest';
import { DataSource } from 'typeorm';
import { service } from './resources.js';

/** A spec in which each iteration has a transaction that is rolled back. */
export const shopSpec = (name: string) =>
  spec(name)
    .use(service)
    .setup(async ({ service: { app, mailer, exportFile } }, { sandbox, defer }) => {
      const source = app.get(DataSource);
      const runner = source.createQueryRunner();
      await runner.startTransaction();
      // Every query of the app now goes through this one connection.
      sandbox.stub(source, 'createQueryRunner').returns(runner);
      const release = sandbox.stub(runner, 'release');
      defer(async () => {
        release.restore();
        await runner.rollbackTransaction();
        await runner.release();
      });
      return { http: request(app.getHttpServer()), mailer, exportFile };
    });

export type Http = ReturnType<typeof request>;

export const loggedIn = blocks<{ http: Http }>().given('a customer who is logged in', async ({ http }) => {
  const { body } = await http.post('/sessions').send({ email: 'ann@example.com' }).expect(201);
  const token: string = body.token;
  return { order: (teas: number) => http.post('/orders').set('authorization', token).send({ teas }) };
});
