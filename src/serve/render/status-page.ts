import { type Html, html } from '../../core/html/html.ts'
import type { Site } from '../../core/schema/site.ts'
import type { Answer } from './answer.ts'

const ENGLISH = {
  403: 'You do not have access to this page',
  404: 'Page not found',
  405: 'Method not allowed',
  410: 'This page is gone',
  500: 'Something went wrong',
  503: 'Temporarily unavailable',
  signIn: 'Sign in',
}

const GERMAN: typeof ENGLISH = {
  403: 'Sie haben keinen Zugang zu dieser Seite',
  404: 'Seite nicht gefunden',
  405: 'Methode nicht erlaubt',
  410: 'Diese Seite gibt es nicht mehr',
  500: 'Etwas ist schiefgegangen',
  503: 'Vorübergehend nicht erreichbar',
  signIn: 'Anmelden',
}

const MESSAGES = { en: ENGLISH, de: GERMAN }

/** Undefined for a status that signing in would not change. */
export const signInLink = (
  status: number,
  language: keyof typeof MESSAGES,
  url = '/admin/',
): Html | undefined =>
  status === 401 || status === 403
    ? html`<p><a href="${url}">${MESSAGES[language].signIn}</a></p>`
    : undefined

/** A page that needs neither the store nor the site's code. */
export const messagePage = (
  status: number,
  message: string,
  language: keyof typeof MESSAGES = 'en',
  wayOn?: Html,
): Answer => ({
  status,
  contentType: 'text/html; charset=utf-8',
  body: html`<!DOCTYPE html>
<html lang="${language}">
<head><meta charset="utf-8"><meta name="viewport" content="width=device-width"><title>${message}</title></head>
<body><h1>${message}</h1>${wayOn}</body>
</html>`,
})

export function statusPage(
  status: keyof typeof ENGLISH & number,
  code: string,
  signInUrl?: string,
): Answer {
  const language = code.startsWith('de') ? 'de' : 'en'
  return messagePage(
    status,
    MESSAGES[language][status],
    language,
    signInLink(status, language, signInUrl),
  )
}

/** The first thing that the owner of a new site sees. */
export const noHomePage = (): Answer =>
  messagePage(
    404,
    'This site has no home page yet',
    'en',
    html`<p>If it is yours, <a href="/admin/">set it up in the editor</a>.</p>`,
  )

/** Undefined where everyone signs in at the editor. */
export const signInUrlOf = (
  { signInPath }: Site,
  next: string,
  language = '',
): string | undefined => signInPath && `${signInPath}?${new URLSearchParams({ next, language })}`
