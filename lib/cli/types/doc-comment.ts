/** The part of a schema element that its comment shows. */
export interface Documented {
  readonly description?: string | null;
  readonly deprecationReason?: string | null;
}

/**
 * Splits schema text into lines that stay text inside a comment: nothing ends the comment, reads as a tag such as
 * `ts-expect-error`, or reorders the file on screen. Editors render the entities as the characters they stand for.
 */
const harmless = (text: string): string[] =>
  text
    .trim()
    .split(/\r\n|[\n\r\u0085\u2028\u2029]/)
    .map((line) =>
      line
        .replace(/[\p{Cc}\p{Cs}\p{Bidi_Control}]/gu, ' ')
        .replace(/\*\//g, '*&#47;')
        .replace(/@(?=\w)/g, '&#64;')
        .trimEnd(),
    );

/** The lines of a JSDoc comment, or none if there is nothing to say. */
export function docComment({ description, deprecationReason }: Documented): string[] {
  const lines = description?.trim() ? harmless(description) : [];
  if (deprecationReason != null) {
    const [first = '', ...rest] = harmless(deprecationReason);
    lines.push(`@deprecated ${first}`.trimEnd(), ...rest);
  }
  if (lines.length <= 1) return lines.map((line) => `/** ${line} */`);
  return ['/**', ...lines.map((line) => ` * ${line}`.trimEnd()), ' */'];
}
