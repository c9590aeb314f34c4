/** Whether a `YYYY-MM-DD` day is in the calendar. `Date.parse` rolls 30 February over into March. */
export function isRealDay(day: string): boolean {
  return new Date(day).getUTCDate() === Number(day.slice(-2));
}
