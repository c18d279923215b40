/**
 * Finds where a JSON object or list ends, in text that comes in pieces. Each call reads `text` from `start` to `end`,
 * and returns the index after the closing bracket, or 0 if that has not come. No character is read twice.
 */
export const jsonScanner = (): ((text: string, start: number, end: number) => number) => {
  let depth = 0;
  let inString = false;
  let escaped = 0;

  return (text, start, end) => {
    let at = start + escaped;
    let quoted = inString;
    while (at < end) {
      const code = text.charCodeAt(at++);
      if (code === 0x22) quoted = !quoted;
      else if (quoted) {
        if (code === 0x5c) at++;
      }
      // Setting one bit makes [ and ] into { and }.
      else if ((code | 0x20) === 0x7b) depth++;
      else if ((code | 0x20) === 0x7d && !--depth) {
        inString = false;
        escaped = 0;
        return at;
      }
    }
    inString = quoted;
    escaped = at - end;
    return 0;
  };
};
