// A preload for `wrangler dev`, which has no setting for this. It would list the hundred or so
// chunks after each change, and push the site's own messages off the screen.
const MODULE_LIST = /^Attaching additional modules:$| Total \(\d+ modules?\) .*KiB/

for (const level of ['info', 'log'] as const) {
  const print = console[level]
  console[level] = (...words: unknown[]): void => {
    if (typeof words[0] !== 'string' || !MODULE_LIST.test(words[0])) print(...words)
  }
}
