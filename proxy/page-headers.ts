/** The page may load its own files and talk to its own origin. Only hot reload needs a `nonce`. */
export function pageHeaders(nonce?: string): Record<string, string> {
  const code = nonce ? `'self' 'nonce-${nonce}'` : "'self'";
  return {
    'Content-Security-Policy': [
      "default-src 'none'",
      `script-src ${code}`,
      `style-src ${code}`,
      "worker-src 'self'",
      "connect-src 'self'",
      "font-src 'self'",
      "img-src 'self'",
      "base-uri 'none'",
      "form-action 'none'",
      "frame-ancestors 'none'",
    ].join('; '),
    'Cross-Origin-Opener-Policy': 'same-origin',
    'Referrer-Policy': 'same-origin',
  };
}
