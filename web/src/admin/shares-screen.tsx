import { Button, Checkbox, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import type { Share } from '../../../shared/contract/shares.ts';
import { type Api, api, type BodyOf } from '../api/client.ts';
import { useAction } from '../api/queries.ts';
import { useShares } from '../browse/queries.ts';
import { showJob } from '../jobs/job-dialogs.tsx';
import { DataTable } from '../ui/data-table.tsx';
import { FormDialog } from '../ui/dialog.tsx';
import { openDialog } from '../ui/dialogs.tsx';
import { count } from '../ui/format.ts';
import { DeleteButton, EditButton, NameAndKey, requireUnlisted, useForm } from '../ui/forms.tsx';
import { Tag } from '../ui/notice.tsx';
import { Page } from '../ui/page.tsx';
import { Empty, Loaded } from '../ui/states.tsx';
import { NumberSetting, TextSetting } from '../values/settings.tsx';

type Body = BodyOf<Api['shares']['put']> & { key: string; name: string };
type Store = NonNullable<Body['store']>;

const CHANGES = ['shares', 'files', 'jobs'];

function StoreForm({ store, onChange }: { store: Store; onChange(store: Store): void }): ReactNode {
  return (
    <div className="columns">
      <TextSetting
        label="Endpoint"
        value={store.endpoint}
        onChange={(endpoint = '') => onChange({ ...store, endpoint })}
      />
      <TextSetting
        label="Region"
        value={store.region}
        onChange={(region) => onChange({ ...store, region })}
      />
      <TextSetting
        label="Access key id"
        value={store.accessKeyId}
        onChange={(accessKeyId = '') => onChange({ ...store, accessKeyId })}
      />
      <TextInput
        label="Secret access key"
        description="Leave it empty to keep the one that is stored."
        type="password"
        autoComplete="off"
        value={store.secretAccessKey ?? ''}
        onChange={({ target }) => onChange({ ...store, secretAccessKey: target.value || undefined })}
      />
    </div>
  );
}

function ShareDialog({ share }: { share?: Share }): ReactNode {
  const { lastCrawl: _lastCrawl, ...settings } = share ?? { key: '', name: '', lastCrawl: undefined };
  const [body, change] = useForm<Body>(settings);
  const save = async (): Promise<Share> => {
    if (!share) await requireUnlisted(body.key, () => api.shares.list());
    return api.shares.put({ params: { key: body.key }, body });
  };
  return (
    <FormDialog
      title={share ? `Edit ${share.name}` : 'Connect a bucket'}
      action="Save"
      size="lg"
      changes={CHANGES}
      onSubmit={save}
    >
      <NameAndKey value={body} fixed={share !== undefined} onChange={change} />
      <div className="columns">
        <TextSetting
          label="Bucket"
          description="One that the deployment has been given."
          value={body.bucket}
          onChange={(bucket) => change({ bucket })}
        />
        <TextSetting
          label="Prefix"
          description='Ends in "/". Empty for the whole bucket.'
          value={body.prefix}
          onChange={(prefix) => change({ prefix })}
        />
        <NumberSetting
          label="Minutes between crawls"
          description="Empty for crawling on demand only."
          value={body.crawlEveryMinutes ?? undefined}
          onChange={(minutes) => change({ crawlEveryMinutes: minutes ?? null })}
        />
      </div>
      <Checkbox
        label="Read-only: Fieldstone never changes its objects"
        checked={body.readOnly ?? false}
        onChange={({ target }) => change({ readOnly: target.checked })}
      />
      <Checkbox
        label="The bucket is on another S3-compatible store"
        checked={body.store !== undefined}
        onChange={({ target }) =>
          change({ store: target.checked ? { endpoint: '', accessKeyId: '' } : undefined })
        }
      />
      {body.store && <StoreForm store={body.store} onChange={(store) => change({ store })} />}
    </FormDialog>
  );
}

export default function SharesScreen(): ReactNode {
  const shares = useShares();
  const crawl = useAction(async ({ key, name }: Share) =>
    showJob(`Crawl ${name}`, await api.shares.crawl({ params: { key } })),
  );
  return (
    <Page
      title="Storage"
      about="The buckets, or parts of buckets, whose files are here. The API calls each a share."
      actions={<Button onClick={() => openDialog(<ShareDialog />)}>Connect a bucket</Button>}
    >
      <Loaded query={shares} empty={<Empty title="No storage is connected" />}>
        {(rows) => (
          <DataTable
            label="Storage"
            rows={rows}
            columns={{
              Name: ({ name, readOnly }) => (
                <span>
                  {name} {readOnly && <Tag>Read-only</Tag>}
                </span>
              ),
              Location: ({ bucket, prefix = '', store }) =>
                `${store?.endpoint ?? 's3:/'}/${bucket}/${prefix}`,
              Crawled: ({ crawlEveryMinutes: minutes }) =>
                minutes ? `Every ${count(minutes, 'minute')}` : 'On demand',
            }}
            actions={(share) => (
              <>
                <Button variant="default" size="compact-xs" onClick={() => crawl.mutate(share)}>
                  Crawl now
                </Button>
                <EditButton name={share.name} dialog={<ShareDialog share={share} />} />
                <DeleteButton
                  verb="Disconnect"
                  name={share.name}
                  changes={CHANGES}
                  onDelete={() => api.shares.delete({ params: { key: share.key } })}
                >
                  Its objects stay, and its values return if it is connected again.
                </DeleteButton>
              </>
            )}
          />
        )}
      </Loaded>
    </Page>
  );
}
