import fc from 'fast-check';

// Properties are seeded, so a failure repeats. Set SEED to explore other cases.
fc.configureGlobal({ seed: Number(process.env.SEED ?? 20261220) });
