import type { Guard } from '../context.ts';
import { problem } from '../problem.ts';

export const noUpgrade: Guard = async (c, next) =>
  c.env.incoming.headers.upgrade === undefined
    ? next()
    : problem('bad-request', 'Only /ws/events can be upgraded. Send this request without an Upgrade header.');
