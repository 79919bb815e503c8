import type { Operations, Request, Result } from '../../api.js';

const TOKEN = new URLSearchParams(location.search).get('token') ?? '';

export const NO_ANSWER = 0;

export class ServerError extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

export async function call<Name extends keyof Operations>(name: Name, request: Request<Name>): Promise<Result<Name>> {
  const response = await fetch(`/api/${name}?token=${encodeURIComponent(TOKEN)}`, {
    method: 'POST',
    body: JSON.stringify(request),
  }).catch(() => {
    throw new ServerError(NO_ANSWER, 'The studio is not answering. Is hilbench studio still running?');
  });
  if (!response.ok) throw new ServerError(response.status, await response.text());
  return (await response.json()) as Result<Name>;
}
