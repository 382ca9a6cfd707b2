import { field } from 'flexedge/core'
import { action, HttpError, type ModuleContext, screen, sql } from 'flexedge/module'
import * as v from 'valibot'
import {
  linkRepository,
  listBranches,
  readLink,
  readStatus,
  syncNow,
  unlinkRepository,
} from './control.ts'
import { type Link, linkSchema } from './link.ts'
import { notes, problems } from './tables.ts'

type Action = ReturnType<typeof action>

/** Its issues appear beside the fields that have their names. */
function toLink(given: object): Link {
  const { success, output, issues } = v.safeParse(linkSchema, given)
  if (success) return output
  const errors = issues.map((issue) => ({
    path: v.getDotPath(issue) ?? '',
    message: issue.message,
  }))
  throw new HttpError(422, issues[0].message, errors)
}

/** A title that is given as an object may have any character. */
const choices = (names: readonly string[]): Record<string, { title: string }> =>
  Object.fromEntries(names.map((name) => [name, { title: name }]))

async function chooseFolder(
  ctx: ModuleContext,
  repository: string,
  old: Link | undefined,
): Promise<Action> {
  const branches = await listBranches(ctx, repository)
  const templates = ctx.schema().templates.flatMap(({ name, region }) => (region ? [] : name))
  const firstOffered = (names: readonly string[], ...wanted: (string | undefined)[]): string =>
    wanted.find((name) => name && names.includes(name)) ?? names[0] ?? ''
  return action({
    label: `Link ${repository}`,
    submit: 'Link and sync',
    fields: {
      branch: field.options({
        label: 'Branch',
        required: true,
        options: choices(branches),
        default: firstOffered(branches, old?.branch, 'main'),
      }),
      folder: field.text({
        label: 'Folder',
        default: old?.folder,
        notes: 'Leave it empty for the whole repository.',
      }),
      path: field.text({
        label: 'Destination path',
        required: true,
        default: old?.path ?? '/docs/',
      }),
      template: field.options({
        label: 'Default template',
        options: choices(templates),
        default: firstOffered(templates, old?.template, 'page'),
      }),
    },
    run: ({ values: { branch, template, ...place } }) =>
      linkRepository(
        ctx,
        toLink({
          ...place,
          repository,
          branch: branch?.key,
          template: template?.key,
          tags: old?.tags,
          keys: old?.keys,
          exclude: old?.exclude,
        }),
      ),
  })
}

async function chooseRepository(ctx: ModuleContext): Promise<Action> {
  const old = await readLink(ctx)
  return action({
    label: 'Link a repository',
    submit: 'Next',
    fields: {
      repository: field.text({
        label: 'Repository',
        notes: 'As owner/name.',
        required: true,
        default: old?.repository,
      }),
    },
    run: ({ values }) =>
      chooseFolder(
        ctx,
        toLink({ repository: values.repository.trim(), branch: 'main' }).repository,
        old,
      ),
  })
}

const isLinked = async (ctx: ModuleContext): Promise<boolean> => (await readLink(ctx)) !== undefined

export const syncScreen = screen({
  name: 'github',
  title: 'GitHub sync',
  icon: 'git-branch',
  refresh: 2,
  async summary(ctx) {
    const { link, running, error, warning, finished, pages, problems } = await readStatus(ctx)
    if (!link) return { State: 'No repository is linked' }
    return {
      Repository: link.repository,
      Folder: `${link.branch}:/${link.folder} → ${link.path}`,
      Pages: pages,
      State:
        error ??
        (running ? 'Syncing…' : problems.length > 0 ? 'Synced, but for the files below' : 'Synced'),
      'Last finished': finished && new Date(finished),
      ...(warning && { Warning: warning }),
    }
  },
  columns: { file: 'File', message: 'Problem' },
  rows: () =>
    sql<{
      id: string
      file: string
      message: string
    }>`SELECT * FROM (${problems()} UNION ALL ${notes()})`,
  ascending: true,
  empty: 'Files that cannot be applied, or only in part, are listed here.',
  actions: {
    sync: { label: 'Sync now', when: isLinked, run: (ctx) => syncNow(ctx, 'retry') },
    link: {
      label: 'Link a repository…',
      access: 'admin',
      when: async (ctx) => !(await isLinked(ctx)),
      run: chooseRepository,
    },
    change: { label: 'Change…', access: 'admin', when: isLinked, run: chooseRepository },
    overwrite: {
      label: 'Overwrite',
      confirm:
        'Pages that were edited here are replaced by their files. Their history keeps what they were.',
      when: async ({ db }) => (await db.read(problems())).length > 0,
      run: (ctx) => syncNow(ctx, 'overwrite'),
    },
    unlink: { label: 'Unlink', access: 'admin', when: isLinked, run: unlinkRepository },
  },
})
