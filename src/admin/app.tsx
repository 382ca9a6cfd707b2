import type { JSX } from 'preact'
import { Children } from './screens/children.tsx'
import { Home } from './screens/home.tsx'
import { FileLibrary, Media } from './screens/media.tsx'
import { ModuleScreen } from './screens/module.tsx'
import { PageScreen } from './screens/page.tsx'
import { Redirects } from './screens/redirects.tsx'
import { Sidebar } from './screens/sidebar.tsx'
import { Entrance, SignInAgain, Visitor } from './screens/sign-in.tsx'
import { Status } from './screens/status.tsx'
import { TranslationList } from './screens/translations.tsx'
import { Trash } from './screens/trash.tsx'
import { Users } from './screens/users.tsx'
import { isSignedOut } from './state/api.ts'
import { route } from './state/route.ts'
import { loadSession, session } from './state/session.ts'
import { loadSite } from './state/site.ts'
import { Dialogs } from './ui/dialog.tsx'
import { Loaded, useLoad } from './ui/load.tsx'
import { Menu } from './ui/menu.tsx'
import { Notices } from './ui/notices.tsx'

const SCREENS = new Map([
  ['media', Media],
  ['files', FileLibrary],
  ['redirects', Redirects],
  ['translations', TranslationList],
  ['trash', Trash],
  ['users', Users],
  ['status', Status],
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

function Gate(): JSX.Element {
  const [name] = route.value
  const { user, scope } = session.value
  if (!user || name === 'welcome' || name === 'sign-in') return <Entrance />
  return scope ? <Workspace /> : <Visitor />
}

export function App(): JSX.Element {
  return (
    <>
      <Loaded load={useLoad(loadSession, [])}>{() => <Gate />}</Loaded>
      <Dialogs />
      <Menu />
      <Notices />
    </>
  )
}
