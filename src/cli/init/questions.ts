/** The folder and the starter, asked for where the command line leaves them open. */
import { oneOf, quote } from '../../core/utils/errors.ts'
import type { Dialog } from '../../importers/tables/prompts.ts'
import { type CommandLine, UsageError } from '../command-line.ts'
import { canAsk, inDialog } from '../dialog.ts'

const STARTERS = {
  studio: 'A business, with services, work, a team and a contact form',
  blog: 'A publication, with tags, authors, an archive and a feed',
  docs: 'A manual, with a sidebar, highlighted code and search',
  minimal: 'A few plain pages, for a design of your own',
}
const NAMES = Object.keys(STARTERS)
const DEFAULT_STARTER = 'studio'
const DEFAULT_FOLDER = 'my-site'

async function askStarter({ say, ask }: Dialog): Promise<string> {
  const lines = Object.entries(STARTERS).map(
    ([name, summary], index) => `  ${index + 1}  ${name.padEnd(8)} ${summary}`,
  )
  say(`\n${lines.join('\n')}\n`)
  for (;;) {
    const answer = (await ask(`Which starter? [${DEFAULT_STARTER}] `)).trim().toLowerCase()
    const name = answer ? (NAMES[Number(answer) - 1] ?? answer) : DEFAULT_STARTER
    if (NAMES.includes(name)) return name
    say(`Type its name, or a number from 1 to ${NAMES.length}.`)
  }
}

export async function choose({
  args: [folder],
  options,
}: CommandLine): Promise<{ folder: string; starter: string }> {
  // Content of one's own would replace a starter's pages.
  const starter = options.starter ?? (options.content && 'minimal')
  if (starter !== undefined && !NAMES.includes(starter))
    throw new UsageError(`Unknown starter ${quote(starter)}: ${oneOf(NAMES)}`)
  if ((folder && starter) || !canAsk(options)) {
    if (!folder) throw new UsageError('Expected: flexedge init DIR')
    return { folder, starter: starter ?? DEFAULT_STARTER }
  }
  return inDialog(async (dialog) => ({
    folder:
      folder ||
      (await dialog.ask(`In which folder? [${DEFAULT_FOLDER}] `)).trim() ||
      DEFAULT_FOLDER,
    starter: starter ?? (await askStarter(dialog)),
  }))
}
