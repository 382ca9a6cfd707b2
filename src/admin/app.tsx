import type { FunctionComponent, JSX } from 'preact'
import { useEffect } from 'preact/hooks'
import { Home } from './screens/home.tsx'
import { PageScreen } from './screens/page.tsx'
import { Sidebar } from './screens/sidebar.tsx'
import { Entrance, SignInAgain, Visitor } from './screens/sign-in.tsx'
import { isSignedOut } from './state/api.ts'
import { route } from './state/route.ts'
import { loadSession, session } from './state/session.ts'
import { loadSite } from './state/site.ts'
import { Dialogs } from './ui/dialog.tsx'
import { Loaded, lazy, useLoad } from './ui/load.tsx'
import { Menu } from './ui/menu.tsx'
import { Notices } from './ui/notices.tsx'

const management = (): Promise<typeof import('./screens/management.ts')> =>
  import('./screens/management.ts')

const Children = lazy(async () => (await management()).Children)
const ModuleScreen = lazy(async () => (await management()).ModuleScreen)

const Setup = lazy(async () => (await management()).Setup)
const TokenMissing = lazy(async () => (await management()).TokenMissing)

const SCREENS = new Map<string, FunctionComponent>([
  ['media', lazy(async () => (await management()).Media)],
  ['files', lazy(async () => (await management()).FileLibrary)],
  ['redirects', lazy(async () => (await management()).Redirects)],
  ['translations', lazy(async () => (await management()).TranslationList)],
  ['trash', lazy(async () => (await management()).Trash)],
  ['users', lazy(async () => (await management()).Users)],
  ['status', lazy(async () => (await management()).Status)],
])

function Workspace(): JSX.Element {
  const site = useLoad(loadSite, [])
  const [name = '', id] = route.value
  const Screen = SCREENS.get(name) ?? Home
  const link = site.value?.screens.find(({ path }) => `screens/${path}` === route.value.join('/'))
  return (
    <Loaded load={site}>
      {() => (
        <div class="workspace">
          <Sidebar />
          {name === 'pages' ? (
            <PageScreen key={id} id={Number(id)} />
          ) : name === 'children' ? (
            <Children key={id} id={Number(id)} />
          ) : link ? (
            <ModuleScreen key={link.path} link={link} />
          ) : (
            <Screen />
          )}
          {isSignedOut.value && <SignInAgain />}
        </div>
      )}
    </Loaded>
  )
}

function Gate(): JSX.Element | null {
  const [name] = route.value
  const hasLink = name === 'welcome' || name === 'sign-in'
  const { user, scope, signInPath, hasUsers } = session.value
  useEffect(
    () => void (signInPath && !hasLink && location.replace(signInPath)),
    [signInPath, hasLink],
  )
  if (hasUsers ? name === 'setup' && scope === 'admin' : !hasLink) return <Setup />
  if (!user || hasLink) return <Entrance />
  if (signInPath) return null
  return scope ? <Workspace /> : <Visitor />
}

export function App(): JSX.Element {
  const load = useLoad(loadSession, [])
  return (
    <>
      {load.error?.includes('ADMIN_TOKEN') ? (
        <TokenMissing />
      ) : (
        <Loaded load={load}>{() => <Gate />}</Loaded>
      )}
      <Dialogs />
      <Menu />
      <Notices />
    </>
  )
}
