import type { JsonObject } from '../json.ts';
import type { Dress } from './stage.ts';

/** A principal in both of its wire forms. */
export interface Principal {
  path: string;
  scopes: string[][];
  structured: JsonObject;
}

function root(path: string, structured: JsonObject): Principal {
  return { path, scopes: [], structured };
}

export const operator = (id: string): Principal => root(`operator/${id}`, { kind: 'operator', id });
const platform = (id: string): Principal => root(`platform/${id}`, { kind: 'platform', id });

function gitHub(org: string, identity: string): Principal {
  return root(`federated/github/${org}/identity/${encodeURIComponent(identity)}`, {
    kind: 'federated',
    trust_root: { kind: 'git_hub', org },
    identity,
  });
}

export function oidc(issuer: string, identity: string): Principal {
  return root(`federated/oidc/${encodeURIComponent(issuer)}/identity/${encodeURIComponent(identity)}`, {
    kind: 'federated',
    trust_root: { kind: 'oidc', issuer },
    identity,
  });
}

export function delegate(authorizing: Principal, id: string, tools: string[]): Principal {
  const scope = tools.map((tool) => `tool:${tool}`);
  return {
    path: `${authorizing.path}/delegate/${id}`,
    scopes: [...authorizing.scopes, scope],
    structured: { kind: 'delegate', authorizing: authorizing.structured, delegate: id, scope },
  };
}

export function inSource({ path, scopes }: Principal): Dress {
  const query = scopes.map((scope) => `scope=${scope.join(',')}`).join('&');
  const source = `principal://${path}${query && `?${query}`}`;
  return (event) => ({ ...event, source });
}

export function inData({ structured }: Principal): Dress {
  return (event) => ({ ...event, data: { ...event.data, principal: structured } });
}

export const alice = operator('alice');
export const agent7 = delegate(alice, 'agent-7', ['apply', 'get', 'logs']);
export const scheduler = platform('scheduler');
export const ci = gitHub('acme', 'repo:acme/shop:ref:refs/heads/main');
