// Takes a worker's modules by PUT. Each GET then loads them into a new isolate.
const scripts = new Map<string, Record<string, string>>()
let loads = 0

export default {
  async fetch(request: Request, env: { LOADER: WorkerLoader }): Promise<Response> {
    if (request.method === 'PUT') {
      scripts.set(request.url, await request.json())
      return new Response()
    }
    const isolate = env.LOADER.get(`load-${++loads}`, () => ({
      compatibilityDate: '2026-12-01',
      mainModule: 'main.js',
      modules: {
        // The script is run but not asked, since first requests are timed where there is a database.
        'main.js': "import './index.js'\nexport default { fetch: () => new Response() }",
        // V8 would otherwise share what it has compiled.
        ...Object.fromEntries(
          Object.entries(scripts.get(request.url) ?? {}).map(([name, text]) => [
            name,
            `${text}\n// ${loads}`,
          ]),
        ),
      },
      globalOutbound: null,
    }))
    return isolate.getEntrypoint().fetch('http://loaded/')
  },
}
