import fc from 'fast-check';
import { expect, test } from 'vitest';
import { seeded } from '../../../e2e/support/seeded.ts';
import { QUESTIONS } from './questions.ts';
import { type Fleet, fleets, type Params, params, storeUpTo, World } from './testing/troubled-fleet.ts';

// Every question is put with the same parameters, so a new one is tested without being named here.

const NAMES = Object.keys(QUESTIONS);

const leftOut = () => undefined;
const without = (key: string) => (answer) => ({ ...answer, [key]: undefined });

/** How a past moment deliberately differs from a history that ends there. Each gives what must still agree. */
const IN_THE_PAST = {
  // These look from the moment to the present.
  changes: leftOut,
  news: leftOut,
  // Suggestions come from whole segments, and may name what only a later event has.
  completions: leftOut,
  fields: leftOut,
  // Columns and choices stay as they are while the reader travels.
  cells: (answer) => without('hasReruns')(without('hasActors')(without('hasFormations')(answer))),
  projectsWithPipelines: leftOut,
  timeline: without('hasFormations'),
  // A report says when it was saved, and of which moment.
  report: (answer) => (typeof answer === 'string' ? answer.replace(/Saved .*/, '') : answer),
};

/** These keep cells in the order in which the console met them. */
const BY_ARRIVAL = ['lookup'];

test('an engine that has been asked other things, at other moments, answers as a new one does', {
  tags: ['property'],
}, async () => {
  const asking = fc.record({
    moment: fc.option(fc.nat(), { nil: undefined, freq: 3 }),
    waitMs: fc.nat(40_000),
  });
  const answers = new Map(NAMES.map((name) => [name, new Set<string>()]));
  await fc.assert(
    fc.asyncProperty(
      fleets,
      params,
      fc.array(asking, { minLength: 4, maxLength: 6 }),
      async (fleet: Fleet, asked, askings) => {
        const used = new World(fleet);
        for (const [turn, { moment, waitMs }] of askings.entries()) {
          used.receive(turn / (askings.length - 2), waitMs);
          const at = moment === undefined ? undefined : 1 + (moment % used.store.cursor);
          const fresh = used.anew();
          for (const name of NAMES.filter((one) => one !== 'news')) {
            const answer = await used.ask(name, asked, at);
            expect(answer, `${name} at ${at}`).toEqual(await fresh.ask(name, asked, at));
            if (!answer?.thrown) answers.get(name).add(JSON.stringify(answer));
          }
        }
      },
    ),
    { ...seeded(19, 40), endOnFailure: true },
  );
  // A question that is named here needs a parameter that `params` lacks.
  expect(NAMES.filter((name) => answers.get(name).size < 2)).toEqual(['news']);
});

test('the answer at a past moment is the one that a new engine gives for the events up to it', {
  tags: ['property'],
}, async () => {
  await fc.assert(
    fc.asyncProperty(fleets, params, fc.nat(), async (fleet: Fleet, drawn: Params, moment) => {
      // It gets some events late, where the new engine gets all in order.
      const whole = new World(fleet);
      for (const share of [0.5, 1]) whole.receive(share, 0);
      const inOrder = new World(fleet, storeUpTo(fleet, Infinity), whole.now);
      const { seq: at, time: exact } = fleet.events[moment % fleet.events.length];
      // In the present, filters count from a whole second.
      const time = exact - (exact % 1000);
      const then = new World(fleet, storeUpTo(fleet, at), time);
      // A cell whose first events were lost may have existed earlier, so the past shows it as unknown.
      fc.pre((await whole.ask('summary', drawn, at)).cellCount === then.store.cells.entries.size);
      // A link to a later event opens at any moment.
      const asked = { ...drawn, seq: Math.min(drawn.seq, at) };
      for (const name of NAMES) {
        const world = BY_ARRIVAL.includes(name) ? inOrder : whole;
        const [past, present] = [await world.ask(name, asked, at, time), await then.ask(name, asked)];
        const kept = IN_THE_PAST[name] ?? ((answer) => answer);
        expect(kept(past), `${name} at ${at}`).toEqual(kept(present));
      }
    }),
    { ...seeded(1919, 150), endOnFailure: true },
  );
});
