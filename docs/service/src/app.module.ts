import { type DynamicModule, Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { Customer, Order } from './entities.js';
import { Mailer } from './mailer.js';
import { ShopController } from './shop.controller.js';

@Module({ controllers: [ShopController], providers: [Mailer] })
export class AppModule {
  static with(url: string, exportFile: string): DynamicModule {
    const entities = [Customer, Order];
    return {
      module: AppModule,
      imports: [
        TypeOrmModule.forRoot({ type: 'postgres', url, entities, synchronize: true }),
        TypeOrmModule.forFeature(entities),
      ],
      providers: [{ provide: 'exportFile', useValue: exportFile }],
    };
  }
}
