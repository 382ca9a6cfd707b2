import { ORIGIN } from './site.ts'

export const PASSWORD = 'correct horse battery'

/** Calls the API as a browser on the site would, with or without a cookie. */
export const browserOf = (site, cookie) => (method, path, body, headers) =>
  site.fetch(path, {
    method,
    headers: { Origin: ORIGIN, ...(cookie && { Cookie: cookie }), ...headers },
    body: body && JSON.stringify(body),
  })

export const cookieIn = (response) => response.headers.get('Set-Cookie').split(';')[0]

export async function invite(site, role, email = `${role}@site.test`) {
  return (await site.api('POST', '/users', { email, name: role, roles: [role] })).json()
}

export async function signUp(site, role, { email, password } = {}) {
  const { user, link } = await invite(site, role, email)
  const response = await browserOf(site)('POST', '/api/session/link', {
    secret: link.secret,
    password,
  })
  return { user, cookie: cookieIn(response), call: browserOf(site, cookieIn(response)) }
}
