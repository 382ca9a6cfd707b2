import { render } from 'preact'
import { App } from './app.tsx'
import { report } from './state/notices.ts'

// What a button starts and does not handle itself ends up as a notice.
addEventListener('unhandledrejection', (event) => {
  event.preventDefault()
  report(event.reason)
})

render(<App />, document.body)
