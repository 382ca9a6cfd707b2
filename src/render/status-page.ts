import { html } from '../html/html.ts'
import type { Answer } from './answer.ts'

const TITLES = {
  403: 'You do not have access to this page',
  404: 'Page not found',
  405: 'Method not allowed',
  410: 'This page is gone',
  500: 'Something went wrong',
  503: 'Temporarily unavailable',
}

/** A page that needs neither the store nor the site's code. */
export const messagePage = (status: number, message: string): Answer => ({
  status,
  contentType: 'text/html; charset=utf-8',
  body: html`<!DOCTYPE html>
<html lang="en">
<head><meta charset="utf-8"><meta name="viewport" content="width=device-width"><title>${message}</title></head>
<body><h1>${message}</h1>${status === 403 && html`<p><a href="/admin/">Sign in</a></p>`}</body>
</html>`,
})

export const statusPage = (status: keyof typeof TITLES): Answer =>
  messagePage(status, TITLES[status])
