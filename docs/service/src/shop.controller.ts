import { writeFile } from 'node:fs/promises';
import {
  BadRequestException,
  Body,
  Controller,
  Get,
  Headers,
  Inject,
  Post,
  UnauthorizedException,
} from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { Repository } from 'typeorm';
import { Customer, Order } from './entities.js';
import { Mailer } from './mailer.js';

@Controller()
export class ShopController {
  constructor(
    @InjectRepository(Customer) private readonly customers: Repository<Customer>,
    @InjectRepository(Order) private readonly orders: Repository<Order>,
    @Inject('exportFile') private readonly exportFile: string,
    private readonly mailer: Mailer,
  ) {}

  @Post('sessions')
  logIn(@Body('email') email: string): Promise<Customer> {
    return this.customers.save({ email });
  }

  @Post('orders')
  async order(@Headers('authorization') token: string | undefined, @Body('teas') teas: number): Promise<Order> {
    const customer = token && (await this.customers.findOneBy({ token }));
    if (!customer) throw new UnauthorizedException();
    if (!(teas > 0)) throw new BadRequestException('Order at least one tea.');
    const order = await this.orders.save({ email: customer.email, teas });
    await this.mailer.send(customer.email, `Teas on their way: ${teas}`);
    return order;
  }

  @Get('orders')
  list(): Promise<Order[]> {
    return this.orders.find();
  }

  @Post('exports')
  async export(): Promise<void> {
    await writeFile(this.exportFile, (await this.list()).map(({ email, teas }) => `${email},${teas}\n`).join(''));
  }
}
