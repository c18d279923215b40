import { startServer } from './server.mjs';

const port = Number(process.env.PORT ?? 4200);
try {
  const { url, airport } = await startServer({ port, tokenLifetime: 30_000 });
  setInterval(() => airport.advance(), 700);
  console.log(`The board is at ${url}`);
} catch (error) {
  console.error(`Cannot listen on port ${port} (${error.code}). Set PORT to another.`);
  process.exit(1);
}
