import { join } from 'node:path';
import { Test } from '@nestjs/testing';
import { mock, resource } from 'blockspec';
import { AppModule } from '../src/app.module.js';
import { Mailer } from '../src/mailer.js';
import { sql } from './postgres.js';
import { server } from './setup.js';

export const database = resource('database', {
  scope: 'worker',
  use: [server],
  async start({ server }, { worker }) {
    const name = `shop_${worker}`;
    // A worker that was killed may have had this number.
    await sql(server, `drop database if exists ${name}`, `create database ${name}`);
    return { name, url: `${server.url}/${name}` };
  },
  stop: ({ name }, { server }) => sql(server, `drop database ${name}`),
});

export const service = resource('service', {
  scope: 'worker',
  use: [server, database],
  async start({ server, database }) {
    const [mailer, exportFile] = [mock(Mailer), join(server.folder, 'orders.csv')];
    const module = await Test.createTestingModule({ imports: [AppModule.with(database.url, exportFile)] })
      .overrideProvider(Mailer)
      .useValue(mailer)
      .compile();
    const app = module.createNestApplication();
    await app.listen(0, '127.0.0.1');
    return { app, mailer, exportFile };
  },
  stop: ({ app }) => app.close(),
});
