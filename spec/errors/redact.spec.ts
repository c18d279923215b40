import fc from 'fast-check';
import { excerpt } from '../../lib/errors/quoting.js';
import { redactor } from '../../lib/errors/redact.js';

const redact = (sent, text) => redactor(() => sent)(text);
const basic = (login) => `Basic ${btoa(login)}`;

it.each([
  ['a bearer token', { authorization: 'Bearer abc.def-123' }, 'Bad token abc.def-123.', 'Bad token ….'],
  ['the start of a token', { authorization: 'Bearer eyJhbGciOiJIUzI1' }, 'Bad eyJhbGciO...', 'Bad …...'],
  ['the end of a token', { 'x-api-key': 'da2-0123456789abcdef' }, 'Key ***89abcdef', 'Key ***…'],
  ['a short password', { password: 'hunter2' }, 'hunter2 is wrong', '… is wrong'],
  ['a password that is a long word', { password: 'swordfish' }, 'swordfish is wrong', '… is wrong'],
  ['a short word, where it is quoted', { token: 'apple' }, 'An apple: {"token":"apple"}', 'An apple: {"token":…}'],
  ['a password with spaces', { pass: 'open sesame 12' }, 'Got open sesame 12!', 'Got …!'],
  ['a password as JSON escapes it', { password: 'a"b\\c"d9' }, 'Got "a\\"b\\\\c\\"d9"', 'Got "…"'],
  ['a token as a URL escapes it', { token: 'a+b/c=d+e' }, 'Got a%2Bb%2Fc%3Dd%2Be', 'Got …'],
  ['the password in a Basic login', { authorization: basic('ada:l0velace') }, 'ada gave l0velace', 'ada gave …'],
  ['the password in a URL', { url: 'ws://ada:l0ve%20lace@host/' }, 'Not l0ve lace', 'Not …'],
  ['a token in a URL', { url: '/graphql?access_token=t0p-secret#x' }, 'No t0p-secret', 'No …'],
  ['a cookie of any name', { cookie: 'a=b; __Host-x=Zm9vYmFy; c=d' }, 'Saw Zm9vYmFy', 'Saw …'],
  ['a value below a telling name', { auth: { values: ['f1rst', 's3cond'] } }, 'f1rst, s3cond', '…, …'],
  ['a random value of any name', { 'x-ticket': '9f8e7d6c5b4a39281706' }, 'At 9f8e7d6c5b4a39281706', 'At …'],
  ['a query string', {}, 'Cannot GET /graphql?query=%7Ba%7D&x=1 now', 'Cannot GET /graphql?… now'],
])('hides %s', (_, sent, text, expected) => {
  expect(redact(sent, text)).toBe(expected);
});

it.each([
  [{ cookie: 'Authentication=s3cr3t-made-up; language=en' }, 'Authentication required for this language'],
  [{ cookie: 'mode=required; theme=dark' }, 'A dark mode is required'],
  [{ password: 'authentication-42' }, 'No authentication given'],
  [{ authorization: 'Bearer expired' }, 'The Bearer token has expired'],
  [{ 'x-author': 'Ada Lovelace', 'x-tenant': 'acme-eu-2' }, 'Ada Lovelace is not in acme-eu-2'],
  [{ accept: 'application/json', token: '' }, 'Is application/json wanted? Say so'],
])('with %j leaves %j alone', (sent, text) => {
  expect(redact(sent, text)).toBe(text);
});

it('leaves no eight characters of a token, wherever it stands and wherever the quote is cut', () => {
  const token = fc.stringMatching(/^[A-Za-z0-9_.-]{8,300}$/);
  const padding = fc.stringMatching(/^[!# ]{0,200}$/);
  fc.assert(
    fc.property(token, padding, padding, (secret, before, after) => {
      const hide = redactor(() => ({ authorization: `Bearer ${secret}` }));
      expect(excerpt(before + secret + after, hide)).toMatch(/^[!# …]*$/);
    }),
  );
});

it('copes with values that are circular, or no valid text', () => {
  const sent = { token: 'abc\ud800def%zz', self: {} };
  sent.self = sent;
  expect(redact(sent, `Got ${sent.token}`)).toBe('Got …');
});

it('works out what to hide once, however many messages it is given', () => {
  const sent = jest.fn(() => ({ token: 'm4de-up-t0ken' }));
  expect(['a m4de-up-t0ken', 'b m4de-up-t0ken'].map(redactor(sent))).toEqual(['a …', 'b …']);
  expect(sent).toHaveBeenCalledTimes(1);
});
