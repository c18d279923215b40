/** The longest delay that a timer keeps. A longer one would fire at once. */
export const MAX_DELAY = 2_147_483_647;

/** Refuses a numeric option that is not a number of 0 or more, which would otherwise misbehave far from its cause. */
export const checkNumbers = (options: Record<string, unknown>): void => {
  for (const [name, value] of Object.entries(options)) {
    if (value !== undefined && !(typeof value === 'number' && value >= 0)) {
      throw new RangeError(`The option ${name} must be a number, 0 or more`);
    }
  }
};

/** Whether a deadline or interval is on. Unset and 0 turn it off, as does a span too long for a timer. */
export const isOn = (duration: number | undefined): duration is number => !!duration && duration <= MAX_DELAY;
