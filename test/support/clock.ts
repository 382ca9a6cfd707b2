import { vi } from 'vitest'

/** A clock that tests move by hand, and that a worker's waits move at once. */
export function skippingClock() {
  let now = Date.now()
  const realWait = scheduler.wait.bind(scheduler)
  vi.spyOn(Date, 'now').mockImplementation(() => now)
  vi.spyOn(scheduler, 'wait').mockImplementation(async (ms) => {
    const until = now + Math.round(ms)
    await realWait(1)
    now = Math.max(now, until)
  })
  return {
    advance(ms) {
      now += ms
    },
  }
}

/** Simulated time: waits end one by one, in order, and `idle` lets real I/O finish in between. */
export function simulatedClock(idle) {
  let now = Date.UTC(2027, 0)
  const timers = []
  const wait = (ms) => new Promise((wake) => timers.push({ at: now + Math.round(ms), wake }))
  vi.spyOn(Date, 'now').mockImplementation(() => now)
  vi.spyOn(scheduler, 'wait').mockImplementation(wait)
  return {
    wait,
    async run(ms) {
      const end = now + ms
      for (await idle(); timers.sort((a, b) => a.at - b.at)[0]?.at <= end; await idle()) {
        const timer = timers.shift()
        now = timer.at
        timer.wake()
      }
      now = end
    },
  }
}
