import { useQuery } from '@tanstack/react-query';
import { lazy, type ReactNode, Suspense } from 'react';
import { api, hasStatus } from '../api/client.ts';
import { type Workspace, WorkspaceContext } from '../api/workspace.ts';
import { currentToken, forgetToken } from '../session/session.ts';
import { setLocale } from '../ui/format.ts';
import { Failure, Loading } from '../ui/states.tsx';
import { Shell } from './shell.tsx';

const SignIn = lazy(() => import('./sign-in.tsx'));

function isProviderAnswer(): boolean {
  const query = new URLSearchParams(location.search);
  return location.pathname === '/' && query.has('state') && (query.has('code') || query.has('error'));
}

async function loadWorkspace(): Promise<Workspace | null> {
  if (isProviderAnswer()) {
    forgetToken();
    await (await import('../session/oidc.ts')).finishSignIn();
  }
  if (!(await currentToken())) return null;
  const [me, settings, schema] = await Promise.all([
    api.users.me(),
    api.system.getSettings(),
    api.schema.get(),
  ]);
  setLocale(settings.locale);
  return { me, settings, schema, fields: new Map(schema.fields.map((field) => [field.key, field])) };
}

/** Shows the console to whoever is signed in, and the way in to anyone else. */
export function Gate(): ReactNode {
  const { data, error, isPending, refetch } = useQuery({
    queryKey: ['workspace'],
    queryFn: loadWorkspace,
    retry: false,
  });
  if (isPending) return <Loading />;
  if (data === null || hasStatus(error, 401)) {
    return (
      <Suspense fallback={<Loading />}>
        <SignIn refusal={error?.message} />
      </Suspense>
    );
  }
  if (!data) return <Failure error={error} retry={refetch} />;
  return (
    <WorkspaceContext value={data}>
      <Shell />
    </WorkspaceContext>
  );
}
