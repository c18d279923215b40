/** Characters of one to four bytes, and what the framings use as delimiters, so that a cut can fall inside any. */
const AWKWARD = 'é€😀"\\}\r\n--graphql--\r\n\ndata: ';

/** The text of an event. The client works it out too, and so notices a damaged or spliced event. */
export const textOf = (id, size) => `${id}${AWKWARD}`.padEnd(size + (id % 7), 'lorem ipsum ');
