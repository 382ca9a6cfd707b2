import { type SpawnSyncOptions, spawnSync } from 'node:child_process'
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { setTimeout as wait } from 'node:timers/promises'
import type { SiteStatus } from '../protocol/operations.ts'
import { Client } from './client.ts'
import { type CommandLine, Failure } from './command-line.ts'
import { progress } from './progress.ts'
import { DEPLOY_VARS, randomSecrets, readVars, writeVars } from './secrets.ts'
import { seed } from './seed.ts'
import { wranglerScript } from './wrangler.ts'

/** A new workers.dev address takes a while to answer. */
const PATIENCE_MS = 90_000

function wrangler(
  words: string[],
  options: SpawnSyncOptions = {},
): { ok: boolean; out: string; errors: string } {
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    [wranglerScript(), ...words],
    options,
  )
  return { ok: status === 0, out: String(stdout ?? ''), errors: String(stderr ?? '') }
}

/** The options that say which worker is meant, which each call to wrangler needs. */
const targetIn = (words: readonly string[]): string[] =>
  words.filter(
    (word, index) =>
      /^(--(env|config|name|profile)|-e|-c)(=|$)/.test(word) ||
      /^(--(env|config|name|profile)|-e|-c)$/.test(words[index - 1] ?? ''),
  )

/** A secret that is set is never replaced, so any doubt about them ends the deployment. */
function deployedSecrets(target: string[]): string[] {
  if (
    !wrangler(['whoami', '--json']).ok &&
    !(process.stdin.isTTY && wrangler(['login'], { stdio: 'inherit' }).ok)
  ) {
    throw new Failure(
      'Sign in to Cloudflare first: run "npx wrangler login", or set CLOUDFLARE_API_TOKEN.',
    )
  }
  const { ok, out, errors } = wrangler(['secret', 'list', '--format', 'json', ...target])
  if (ok)
    return (JSON.parse(out.slice(out.search(/^\[/m))) as { name: string }[]).map(({ name }) => name)
  if (/Worker .* not found/.test(errors)) return []
  throw new Failure(`The worker's secrets could not be listed:\n${errors}`)
}

function addressIn(log: string): string | undefined {
  const entries = existsSync(log)
    ? readFileSync(log, 'utf8')
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line))
    : []
  const targets: string[] = entries.findLast(({ type }) => type === 'deploy')?.targets ?? []
  const domain = targets.find((target) => target.includes('(custom domain'))?.split(' ')[0]
  return domain ? `https://${domain}` : targets.find((target) => target.startsWith('https://'))
}

function upload(words: readonly string[], secrets: object): string | undefined {
  const folder = mkdtempSync(join(tmpdir(), 'flexedge-deploy-'))
  const [file, log] = [join(folder, 'secrets.json'), join(folder, 'output.json')]
  try {
    writeFileSync(file, JSON.stringify(secrets), { mode: 0o600 })
    const env = { ...process.env, WRANGLER_OUTPUT_FILE_PATH: log }
    const options = Object.keys(secrets).length > 0 ? ['--secrets-file', file] : []
    if (!wrangler(['deploy', ...options, ...words], { stdio: 'inherit', env }).ok)
      throw new Failure('wrangler could not deploy the site')
    return addressIn(log)
  } finally {
    rmSync(folder, { recursive: true })
  }
}

async function firstAnswer(client: Client): Promise<SiteStatus> {
  for (const deadline = Date.now() + PATIENCE_MS; ; await wait(2_000)) {
    progress(`Waiting for ${client.origin}`)
    try {
      return await client.call<SiteStatus>('GET', '/status')
    } catch (error) {
      if (Date.now() > deadline)
        throw new Failure(
          `The site is deployed, but does not answer yet: ${(error as Error).message}`,
          ['Deploy again to finish.'],
        )
    }
  }
}

export async function deploy({ words }: CommandLine): Promise<undefined> {
  const isDryRun = words.includes('--dry-run')
  const target = targetIn(words)
  const deployed = isDryRun ? [] : deployedSecrets(target)
  const kept = readVars(DEPLOY_VARS)
  const lacking = Object.entries(randomSecrets()).filter(([name]) => !deployed.includes(name))
  const secrets = Object.fromEntries(lacking.map(([name, value]) => [name, kept[name] ?? value]))
  // Before they are sent, so that a failure halfway loses none.
  if (!isDryRun && lacking.length > 0) writeVars(DEPLOY_VARS, { ...kept, ...secrets })

  const address = upload(words, secrets)
  const { ADMIN_TOKEN } = readVars(DEPLOY_VARS)
  if (isDryRun || !address || !ADMIN_TOKEN) return

  const client = new Client(address, ADMIN_TOKEN)
  const { missing } = await firstAnswer(client)
  if (
    missing.settings.includes('SITE_URL') &&
    !wrangler(['secret', 'put', 'SITE_URL', ...target], { input: address }).ok
  ) {
    console.error(
      `SITE_URL could not be set, so the CDN is not used. Run: npx wrangler secret put SITE_URL`,
    )
  }
  writeVars(DEPLOY_VARS, { ...readVars(DEPLOY_VARS), SITE_URL: address })
  await seed(client)
  console.log(`
  Site     ${address}/
  Editor   ${address}/admin/  (the first admin is made with ADMIN_TOKEN from ${DEPLOY_VARS})
`)
}
