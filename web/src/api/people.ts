import { useQuery } from '@tanstack/react-query';
import { api, everyPage } from './client.ts';

const NOBODY = new Map<string, string>();

async function loadNames(): Promise<ReadonlyMap<string, string>> {
  const people = await everyPage((query) => api.users.directory({ query }));
  return new Map(people.map(({ subject, name }) => [subject, name]));
}

/** The names of users and groups, by subject. */
export function usePeople(): ReadonlyMap<string, string> {
  return useQuery({ queryKey: ['people', 'names'], queryFn: loadNames, staleTime: 60_000 }).data ?? NOBODY;
}

/** Takes a subject, or a bare user's key. */
export function nameOf(people: ReadonlyMap<string, string>, subject: string): string {
  if (subject === 'everyone' || subject === 'all') return 'Everyone';
  return people.get(subject) ?? people.get(`user:${subject}`) ?? subject.replace(/^(user|group):/, '');
}
