export const DEFAULT_CAP = 4;
export const MAX_CAP = 2 ** 32 - 1;

export interface Policy {
  cap: number;
  allowlist: string[];
  rejects: boolean;
}

/** The JSON text `"rebindingPolicy": {…}`, to paste into a cell spec's `spec.authority.dnsAuthority`. */
export function policyText({ cap, allowlist, rejects }: Policy): string {
  const policy = {
    maxNovelIpsPerHostname: cap,
    responseIpAllowlist: allowlist.length > 0 ? allowlist : undefined,
    rejectOnRebind: rejects,
  };
  return `"rebindingPolicy": ${JSON.stringify(policy, null, 2)}`;
}
