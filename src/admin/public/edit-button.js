// A public page loads this only in a browser that has been in the editor.
const id = document.querySelector('script[data-edit]')?.dataset.edit
const { scope } = await (await fetch('/api/session')).json()

if (scope === null) localStorage.removeItem('flexedge editor')
if (scope && id) {
  const link = Object.assign(document.createElement('a'), {
    href: `/admin/#/pages/${id}`,
    textContent: 'Edit this page',
    lang: 'en',
  })
  link.style.cssText =
    'position:fixed;z-index:2147483647;right:16px;bottom:16px;padding:9px 16px;border-radius:99px;background:#2f5bd7;box-shadow:0 4px 16px #0004;color:#fff;font:600 14px system-ui,sans-serif;text-decoration:none'
  document.body.append(link)
}
