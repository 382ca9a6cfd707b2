import { signal } from '@preact/signals'
import type { Medium } from '../../core/protocol/pages.ts'
import type { Issue } from '../../core/utils/errors.ts'

export class ApiError extends Error {
  /** 0 where the server was not reached. */
  readonly status: number
  readonly issues: readonly Issue[]

  constructor(status: number, body = '') {
    let problem: { detail?: string; errors?: Issue[] } = {}
    try {
      problem = JSON.parse(body)
    } catch {
      // Not from the API, but from something on the way to it.
    }
    super(
      problem.detail ??
        (status ? `The server answered ${status}.` : 'The server cannot be reached.'),
    )
    this.status = status
    this.issues = problem.errors ?? []
  }
}

/** The session has ended while the editor was open. */
export const isSignedOut = signal(false)

function failure(path: string, status: number, body: string): ApiError {
  if (status === 401 && !path.startsWith('/session')) isSignedOut.value = true
  return new ApiError(status, body)
}

export async function request(
  method: string,
  path: string,
  body?: unknown,
  init?: RequestInit,
): Promise<{ text: string; headers: Headers }> {
  const [response, text] = await fetch(`/api${path}`, {
    method,
    body: JSON.stringify(body),
    ...init,
  })
    .then(async (response) => [response, await response.text()] as const)
    .catch(() => Promise.reject(new ApiError(0)))
  if (!response.ok) throw failure(path, response.status, text)
  return { text, headers: response.headers }
}

export async function api<Result = void>(
  method: string,
  path: string,
  body?: unknown,
  init?: RequestInit,
): Promise<Result> {
  const { text } = await request(method, path, body, init)
  return text ? JSON.parse(text) : (undefined as Result)
}

/** By XMLHttpRequest, since fetch does not tell how far an upload has come. */
export const upload = (file: File, onProgress: (share: number) => void): Promise<Medium> =>
  new Promise((resolve, reject) => {
    const xhr = new XMLHttpRequest()
    xhr.open('POST', `/api/media?${new URLSearchParams({ name: file.name })}`)
    xhr.upload.onprogress = ({ loaded, total }) => onProgress(loaded / total)
    xhr.onerror = () => reject(new ApiError(0))
    xhr.onload = () =>
      xhr.status === 201
        ? resolve(JSON.parse(xhr.response))
        : reject(failure('/media', xhr.status, xhr.response))
    xhr.send(file)
  })
