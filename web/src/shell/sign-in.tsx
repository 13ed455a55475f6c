import { Button, Center, Divider, Group, Stack, Text, TextInput, Title } from '@mantine/core';
import { useMutation, useQuery } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { beginSignIn, hasProvider } from '../session/oidc.ts';
import { signInWith } from '../session/session.ts';
import { Notice, Refusal } from '../ui/notice.tsx';
import logo from './logo.svg';

export default function SignIn({ refusal }: { refusal?: string }): ReactNode {
  const [token, setToken] = useState('');
  const provider = useQuery({ queryKey: ['provider'], queryFn: hasProvider });
  const redirect = useMutation({ mutationFn: beginSignIn });
  return (
    <Center component="main" h="100%" bg="var(--sunken)" p="md">
      <Stack className="card" w={380} p="xl">
        <Group gap="sm">
          <img src={logo} alt="" width={32} height={32} />
          <Title order={1}>Sign in to Fieldstone</Title>
        </Group>
        {refusal && <Notice tone="warn">{refusal}</Notice>}
        <Refusal error={redirect.error ?? provider.error} />
        {provider.data && (
          <>
            <Button size="sm" loading={redirect.isPending} onClick={() => redirect.mutate()}>
              Continue with your account
            </Button>
            <Divider label="or" />
          </>
        )}
        {provider.data === false && (
          <Text c="dimmed">Open the link that was printed when Fieldstone started, or paste a token.</Text>
        )}
        <Stack
          component="form"
          gap="xs"
          onSubmit={(event) => {
            event.preventDefault();
            signInWith(token.trim());
          }}
        >
          <TextInput
            label="API token"
            type="password"
            autoComplete="off"
            required
            pattern="\s*[!-~]+\s*"
            value={token}
            onChange={(event) => setToken(event.target.value)}
          />
          <Button type="submit" variant="default">
            Sign in with a token
          </Button>
        </Stack>
      </Stack>
    </Center>
  );
}
