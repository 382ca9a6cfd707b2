/** Does some work `n` times in one request, so that the request's own cost hardly counts. Answers with its first results. */
export function repeat(request: Request, work: (round: number) => string): Response {
  let checksum = 0
  for (let round = Number(new URL(request.url).searchParams.get('n')); round > 0; round--) {
    // Reading a character makes the engine join the text's parts, as sending it would.
    checksum ^= work(round).charCodeAt(1)
  }
  return new Response([0, 1, 2].map(work).join('\n'), { headers: { Checksum: String(checksum) } })
}
