import type { ModulePart } from 'flexedge/module'
import { type Account, accountsOf, type Settings } from './accounts.ts'
import { stripeScreen } from './screen.ts'

function problemsOf({
  key,
  keySetting,
  webhookSecret,
  secretSetting,
}: Account): (string | false)[] {
  return [
    key !== '' &&
      !/^[sr]k_(?:test|live)_/.test(key) &&
      `${keySetting} is no secret key: those begin with sk_ or rk_`,
    webhookSecret !== '' &&
      !webhookSecret.startsWith('whsec_') &&
      `${secretSetting} is no signing secret: those begin with whsec_`,
    key !== '' &&
      !webhookSecret &&
      `${secretSetting} is not set, so refunds, renewals and buyers who do not return are missed`,
    webhookSecret !== '' && !key && `${keySetting} is not set, so no purchase can be recorded`,
  ]
}

export const manage = (
  settings: Settings,
): ModulePart<'screens' | 'missingSettings' | 'status'> => ({
  screens: [stripeScreen(settings)],
  missingSettings: (env) =>
    accountsOf(env, settings).flatMap((account) => [
      !account.key && account.keySetting,
      !account.webhookSecret && account.secretSetting,
    ]),
  status: ({ env }) => accountsOf(env, settings).flatMap(problemsOf),
})
