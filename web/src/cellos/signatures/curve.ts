// The curve of Ed25519 (RFC 8032 §5.1): -x² + y² = 1 + d·x²·y², modulo P.
const P = 2n ** 255n - 19n;
const D = ((P - 121665n) * power(121666n, P - 2n)) % P;

function power(base: bigint, exponent: bigint): bigint {
  let result = 1n;
  for (const bit of exponent.toString(2)) result = (result * result * (bit === '1' ? base : 1n)) % P;
  return result;
}

/** WebCrypto imports any 32 bytes, and under a point of small order one signature fits every message. */
export function kindOfPoint(key: Uint8Array): 'sound' | 'small-order' | 'off-curve' {
  const y = (key.reduceRight((sum, byte) => (sum << 8n) | BigInt(byte), 0n) % 2n ** 255n) % P;
  const yy = (y * y) % P;
  // Orders 1 and 2 have y² = 1, order 4 has y = 0, and doubling a point of order 8 gives y = 0.
  if (yy === 0n || yy === 1n || (D * yy * yy + 2n * yy) % P === 1n) return 'small-order';
  // x² = (y² - 1) / (d·y² + 1) must have a root, which Euler's criterion tells.
  return power(((yy - 1n) * (D * yy + 1n)) % P, (P - 1n) / 2n) === 1n ? 'sound' : 'off-curve';
}
