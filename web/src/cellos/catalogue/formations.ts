/** Events about formations. The server starts no cells, so each phase after `created` is one that a caller set. */

import { listOf } from '../../lib/words.ts';
import { DELETED_REASON, type FormationPhase } from '../formation.ts';
import { textsOf } from '../json.ts';
import type { EventType, EventTypes } from './event-type.ts';
import { because, some } from './phrases.ts';

function formation(phase: FormationPhase, says: string): EventType {
  const isTrouble = phase === 'failed' || phase === 'degraded';
  return {
    phase,
    says: ({ reason, failedCellIds }) => {
      if (reason === DELETED_REASON) return 'was deleted';
      const failed = listOf(textsOf(failedCellIds));
      return says + because(reason) + (failed && ` (failed: ${failed})`);
    },
    trouble: (data) => (isTrouble && data.reason !== DELETED_REASON ? 'formation' : undefined),
  };
}

export const FORMATION_TYPES: EventTypes = {
  'formation.v1.created': {
    phase: 'pending',
    says: (data) => `was created with ${some(data.cellCount, 'member')}`,
  },
  'formation.v1.launching': formation('launching', 'is launching'),
  'formation.v1.running': formation('running', 'is running'),
  'formation.v1.degraded': formation('degraded', 'is degraded'),
  'formation.v1.completed': formation('succeeded', 'completed'),
  'formation.v1.failed': formation('failed', 'failed'),
  'formation.v1.cancelled': formation('cancelled', 'was cancelled'),
};
