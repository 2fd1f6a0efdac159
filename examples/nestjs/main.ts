import { NestFactory } from '@nestjs/core';
import { startDatabase } from 'typeorm-guarded/testing';
import { AppModule } from './app.module';
import { serveOpenApi } from './openapi';

/** Serves on loopback, from a throw-away database. Run it with `npx ts-node examples/nestjs/main.ts`. */
async function main(): Promise<void> {
  const { url } = await startDatabase({ server: process.env.DATABASE_URL });
  const app = await NestFactory.create(AppModule.on(url));
  serveOpenApi(app);
  await app.listen(Number(process.env.PORT ?? 3000), '127.0.0.1');
  console.log(`Try ${await app.getUrl()}/docs`);
}

void main();
