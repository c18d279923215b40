import { map } from 'rxjs';
import { batchQueue } from '../../lib/transports/http/batch/batch-queue.js';
import { marbles } from '../run.js';

/** A queue whose server answers each item with its own name. */
function setUp({ cold }, maxSize, answer = '---(x|)') {
  const server = cold(answer);
  const batches = [];
  const send = (items) => {
    const names = items.map(({ name }) => name);
    batches.push(names.join(''));
    return server.pipe(map(() => names));
  };
  const enqueue = batchQueue(maxSize, 4);
  return { server, batches, item: (name, key = '') => enqueue(key, { name }, send) };
}

it(
  'gathers for one window from the first item, each key apart',
  marbles((run) => {
    const { server, batches, item } = setUp(run, 10);
    run.expectObservable(item('a'), '         ^').toBe('     -------(a|)');
    run.expectObservable(item('b', 'other'), '-^').toBe('    --------(b|)');
    run.expectObservable(item('c'), '         ---^').toBe('  -------(c|)');
    run.expectObservable(item('d'), '         ------^').toBe('-------------(d|)');
    run.expectSubscriptions(server.subscriptions).toBe(['----^--!', '-----^--!', '----------^--!']);
    run.flush();
    expect(batches).toEqual(['ac', 'b', 'd']);
  }),
);

it(
  'sends a full batch at once',
  marbles((run) => {
    const { server, batches, item } = setUp(run, 2);
    run.expectObservable(item('a'), '^').toBe('  ----(a|)');
    run.expectObservable(item('b'), '-^').toBe(' ----(b|)');
    run.expectObservable(item('c'), '-^').toBe(' --------(c|)');
    run.expectSubscriptions(server.subscriptions).toBe(['-^--!', '-----^--!']);
    run.flush();
    expect(batches).toEqual(['ab', 'c']);
  }),
);

it(
  'leaves a cancelled item out, and sends nothing when all are cancelled',
  marbles((run) => {
    const { server, batches, item } = setUp(run, 10);
    run.expectObservable(item('a'), '^!').toBe('');
    run.expectObservable(item('b'), '--^-!').toBe('');
    run.expectObservable(item('c'), '---^').toBe('---------(c|)');
    run.expectSubscriptions(server.subscriptions).toBe('------^--!');
    run.flush();
    expect(batches).toEqual(['c']);
  }),
);

it(
  'cancels a sent batch only when all have left',
  marbles((run) => {
    const { server, item } = setUp(run, 10, '-');
    run.expectObservable(item('a'), '                   ^----!').toBe('');
    run.expectObservable(item('b'), '                   ^-------!').toBe('');
    run.expectSubscriptions(server.subscriptions).toBe('----^---!');
  }),
);
