/** Whether an `Accept-Encoding` header names a coding, and not with a weight of 0 (RFC 9110 §12.5.3). */
export function acceptsEncoding(header: string | undefined, coding: string): boolean {
  return (header ?? '').split(',').some((offer) => {
    const [name, weight = ''] = offer.split(';').map((part) => part.trim().toLowerCase());
    return name === coding && !/^q=0(?:\.0*)?$/.test(weight);
  });
}
