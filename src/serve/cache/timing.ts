/**
 * The guard against an old page refilling the CDN, in milliseconds.
 *
 * A response gets a long lifetime only within `offer` of a time at which D1 confirmed it. So
 * the last old copy leaves a worker within `offer` of the write, and the purge waits longer.
 */
export const timing = {
  /** How long an isolate trusts its memory before it reads the change log again. */
  trust: 1_000,
  offer: 1_500,
  /** What this has over `offer` is the time that a response may take to reach the CDN. */
  purgeDelay: 2_000,
}
