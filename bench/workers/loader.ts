// Takes a script by PUT. Each GET then loads it into a new isolate.
const scripts = new Map<string, string>()
let loads = 0

export default {
  async fetch(request: Request, env: { LOADER: WorkerLoader }): Promise<Response> {
    if (request.method === 'PUT') {
      scripts.set(request.url, await request.text())
      return new Response()
    }
    const isolate = env.LOADER.get(`load-${++loads}`, () => ({
      compatibilityDate: '2026-12-01',
      mainModule: 'main.js',
      modules: {
        // The script is run but not asked, since first requests are timed where there is a database.
        'main.js': "import './site.js'\nexport default { fetch: () => new Response() }",
        // V8 would otherwise share what it has compiled.
        'site.js': `${scripts.get(request.url)}\n// ${loads}`,
      },
      globalOutbound: null,
    }))
    return isolate.getEntrypoint().fetch('http://loaded/')
  },
}
