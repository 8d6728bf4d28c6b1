import { Column, CreateDateColumn, Entity, PrimaryGeneratedColumn } from 'typeorm';

@Entity()
export class Customer {
  /** Stands for the customer in later requests. */
  @PrimaryGeneratedColumn('uuid') token!: string;
  @Column() email!: string;
}

@Entity()
export class Order {
  @PrimaryGeneratedColumn() id!: number;
  @Column() email!: string;
  @Column() teas!: number;
  @CreateDateColumn() createdAt!: Date;
}
