export const STARTED = 'lifecycle.v1.started';
export const SUMMARY = 'compliance.v1.summary';
export const DESTROYED = 'lifecycle.v1.destroyed';
