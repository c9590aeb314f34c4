import { hash } from 'node:crypto';
import type { CloudEvent } from './cloud-event.ts';

/** Wraps an event as the signing sink does. The signature has the right shape and signs nothing. */
export function signed(event: CloudEvent): CloudEvent {
  return {
    specversion: '1.0',
    id: event.id,
    source: '/cellos-supervisor/event-signing',
    type: 'dev.cellos.events.signed_envelope.v1',
    datacontenttype: 'application/json',
    data: {
      event,
      signerKid: 'ops-signing-1',
      algorithm: 'ed25519',
      signature: hash('sha512', event.id, 'base64url'),
    },
    time: event.time,
    traceparent: null,
  };
}

/** Blanks the fields that the redacting sink blanks by default. */
export function redacted(event: CloudEvent): CloudEvent {
  const { argv, reason } = event.data;
  return {
    ...event,
    data: {
      ...event.data,
      argv: argv ? ['[redacted]'] : undefined,
      reason: reason ? '[redacted]' : undefined,
    },
  };
}
