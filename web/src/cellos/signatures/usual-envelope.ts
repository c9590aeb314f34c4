import { SIGNED_ENVELOPE } from '../event.ts';

/** A string with no escape. */
const TEXT = '"[^"\\\\]*"';
const VALUE = `(${TEXT}|null)`;
const EVENT = `\\{"data":(\\{.*\\}),"datacontenttype":${VALUE},"id":${VALUE},"source":${VALUE},"specversion":${VALUE},"time":${VALUE},"traceparent":${VALUE},"type":${VALUE}\\}`;
const DATA = `"data":\\{"algorithm":"ed25519","event":${EVENT},"signature":"([\\w-]{86})","signerKid":(${TEXT})\\}`;
const TYPE = `"type":"${SIGNED_ENVELOPE.replaceAll('.', '\\.')}"`;
const members = (...names: string[]): string => names.map((name) => `"${name}":(?:${TEXT}|null)`).join(',');

const FROM_SERVER = new RegExp(
  `^\\{${DATA},${members('datacontenttype', 'id', 'source', 'specversion', 'time', 'traceparent')},${TYPE}\\}$`,
);
const FROM_SUPERVISOR = new RegExp(
  `^\\{${members('specversion', 'id', 'source')},${TYPE},${members('datacontenttype')},${DATA},${members('time', 'traceparent')}\\}$`,
);

/**
 * Cuts up an envelope that is spelt as CellOS spells it, several times faster than it could be parsed.
 * `data` is taken unread: if the signature fits, it is byte for byte what was signed, and the pattern
 * leaves no room for another key around it. If the signature does not fit, that says nothing.
 */
export function cutUsualEnvelope(
  text: string,
): { payload: string; keyId: string; signature: string } | undefined {
  const match = FROM_SERVER.exec(text) ?? FROM_SUPERVISOR.exec(text);
  if (!match) return undefined;
  const [, data, contentType, id, source, version, time, trace, type, signature = '', keyId = ''] = match;
  return {
    payload: `{"specversion":${version},"id":${id},"source":${source},"type":${type},"datacontenttype":${contentType},"data":${data},"time":${time},"traceparent":${trace}}`,
    keyId: keyId.slice(1, -1),
    signature,
  };
}
