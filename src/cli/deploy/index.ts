import type { CommandLine } from '../command-line.ts'
import { type Deployment, saveDeployment } from '../deployments.ts'
import { randomSecrets, type Vars } from '../secrets.ts'
import { SEEDS_ITSELF } from '../seed-files.ts'
import { chooseAccount } from './account.ts'
import { addressesIn } from './address.ts'
import { isCi } from './ci.ts'
import { finish } from './finish.ts'
import { type Flags, parseFlags } from './flags.ts'
import { checkLocation } from './location.ts'
import { deployedBindings, provision } from './resources.ts'
import { checkRoutes } from './routes.ts'
import { remoteOf } from './run.ts'
import { deploymentOf, withUnowned } from './saved.ts'
import { deployedSecrets, lackingSecrets, readSecretsFile, secretsOfCi } from './secrets.ts'
import { findTarget, type Target } from './target.ts'
import { upload, warnOfSettings } from './upload.ts'
import { finishBuild, isWorkersBuilds } from './workers-builds.ts'

/** The variables that the configuration and `--var` set. */
const variablesOf = ({ config }: Target, flags: Flags): Record<string, unknown> => ({
  ...config.vars,
  ...Object.fromEntries((flags.var ?? []).map((pair) => pair.split(/:(.*)/s))),
})

async function deployTo(target: Target, flags: Flags, given: Vars, ofCi: Vars): Promise<void> {
  const account = await chooseAccount(target)
  const remote = remoteOf(target, account)
  const { file, vars: saved } = deploymentOf(target, account)
  await checkRoutes(target, account, { file, vars: saved })
  const deployed = await deployedSecrets(remote)
  // A worker with a saved address has been through all this, and wrangler keeps its bindings.
  const hasSecrets = Object.keys(randomSecrets()).every((name) => deployed?.includes(name))
  const isSettled = saved.SITE_URL && hasSecrets && !flags.location
  const bound = deployed ? (isSettled ? undefined : await deployedBindings(remote)) : []
  const settings = { ...variablesOf(target, flags), ...given }
  const live = [...(deployed ?? []), ...(bound ?? [])]
  const present = [...live, ...Object.keys(settings)]

  // What a running site has lost may have been deleted after a leak, and so never comes back.
  const wasRunning = deployed !== undefined && saved.SITE_URL !== undefined
  const hasToken =
    [saved, ofCi, given].some((vars) => vars.ADMIN_TOKEN) || process.env.FLEXEDGE_TOKEN
  const isLeftToEditor = isWorkersBuilds() && !hasToken
  if (!isLeftToEditor) process.env[SEEDS_ITSELF] = '1'
  const lacking = isLeftToEditor
    ? Object.fromEntries(Object.entries(ofCi).filter(([name]) => !present.includes(name)))
    : lackingSecrets(present, wasRunning ? ofCi : { ...saved, ...ofCi })
  const secrets = { ...lacking, ...given }
  if (!bound && flags.location)
    console.error("--location does nothing: the worker's bindings could not be read.")
  const config = bound && (await provision(target, remote, bound, flags.location))
  const own = Object.entries(secrets).filter(([name]) => name in randomSecrets())
  const withSecrets = (some: typeof own): Deployment => ({
    file,
    vars: { ...saved, ...ofCi, ...Object.fromEntries(some) },
  })
  // So that a failure halfway loses none, new ones are saved before they are sent, and replacements after.
  const added = own.filter(([name]) => !live.includes(name))
  if (added.length > 0 && !isCi()) saveDeployment(withSecrets(added))
  const addresses = addressesIn(await upload(target, flags, { secrets, account, config }))
  const deployment = withSecrets(own)
  if (own.length > added.length && !isCi()) saveDeployment(deployment)
  for (const name of wasRunning ? Object.keys(lacking) : [])
    console.error(
      `The worker lacked ${name}, and now has a new one${isCi() ? '' : `, saved in ${file}`}.`,
    )

  const [best = URL.parse(String(settings.SITE_URL))?.origin, ...others] = addresses
  if (!best)
    return console.error(
      'The site is deployed, but none of its routes names a whole host, so an empty site gets no content.\n' +
        '  Set its address as SITE_URL under [vars] in wrangler.toml, and deploy again.',
    )
  if (isLeftToEditor) {
    const addVariable = (pair: string): Promise<unknown> =>
      upload(
        target,
        { ...flags, passed: [...flags.passed, '--var', pair] },
        { secrets: {}, account, config },
      )
    const canAdd = bound && target.config.keep_vars !== false
    return finishBuild({ address: best, present, addVariable: canAdd ? addVariable : undefined })
  }
  await finish({
    target,
    remote,
    deployment: withUnowned(deployment, target, addresses),
    addresses: [best, ...others],
    present,
    isTokenNew: 'ADMIN_TOKEN' in secrets,
    isSiteUrlGiven: 'SITE_URL' in settings,
  })
}

export async function deploy({ args }: CommandLine): Promise<undefined> {
  const flags = parseFlags(args)
  checkLocation(flags.location)
  if (flags.cwd) process.chdir(flags.cwd)
  const given = readSecretsFile(flags['secrets-file'])
  // Before the `.env` files are loaded, whose secrets are for local runs.
  const ofCi = secretsOfCi()
  const target = findTarget(flags)
  warnOfSettings(target)
  if (!flags.isDryRun) return void (await deployTo(target, flags, given, ofCi))
  process.env[SEEDS_ITSELF] = '1'
  await upload(target, flags, { secrets: { ...randomSecrets(), ...given } })
}
