import type { ScreenLink } from '../../core/protocol/screens.ts'
import { loadKey } from '../../module/load.ts'
import type { Screen } from '../../module/screen.ts'
import type { InstalledModule } from '../../serve/module.ts'

export const linkTo = (
  module: string,
  { name, title, icon = 'table', access = 'write', group }: Screen,
): ScreenLink => ({ path: `${module}/${name}`, title, icon, access, group })

/** For the editor's sidebar. A module that cannot load its screens has none there, and the status says why. */
export async function screenLinks(modules: readonly InstalledModule[]): Promise<ScreenLink[]> {
  const links = modules.map(async ({ name, definition }) => {
    const screens = await loadKey(definition, 'screens').catch(console.error)
    return (screens ?? []).map((screen) => linkTo(name, screen))
  })
  return (await Promise.all(links)).flat()
}
