const KINDS = {
  400: ['bad-request', 'Bad Request'],
  401: ['unauthorized', 'Unauthorized'],
  404: ['not-found', 'Not Found'],
  503: ['service-unavailable', 'Event store unavailable'],
} as const;

export function problem(status: keyof typeof KINDS, detail: string): Response {
  const [slug, title] = KINDS[status];
  return new Response(JSON.stringify({ type: `/problems/${slug}`, title, status, detail }), {
    status,
    headers: { 'content-type': 'application/problem+json' },
  });
}
