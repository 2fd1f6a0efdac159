import { NestFactory } from '@nestjs/core';
import { startDatabase } from 'typeorm-guarded/testing';
import { AppModule } from './app.module';

/** Serves on loopback, from a throw-away database. Run it with `npx ts-node examples/nestjs/main.ts`. */
async function main(): Promise<void> {
  const { url } = await startDatabase({ server: process.env.DATABASE_URL });
  const app = await NestFactory.create(AppModule.on(url));
  await app.listen(Number(process.env.PORT ?? 3000), '127.0.0.1');
  console.log(`Try ${await app.getUrl()}/customers`);
}

void main();
