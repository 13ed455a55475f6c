import { text } from 'node:stream/consumers';
import { expect } from 'vitest';
import { listen } from '../../local/cloud/http.ts';

/** Plays CloudFormation for the custom resource that applies configuration on deploy. */
export async function scenario(system) {
  const answers = [];
  const cloudFormation = await listen(0, async (request, response) => {
    answers.push({ ...JSON.parse(await text(request)), contentType: request.headers['content-type'] });
    response.end();
  });
  const { data } = system.services();
  const deploy = async (RequestType, value) => {
    const Key = 'expiring/config.json';
    await data.put(
      Key,
      JSON.stringify({ items: [{ collection: 'groups', key: 'deployed', value }], prune: [] }),
    );
    const event = {
      RequestType,
      RequestId: 'r',
      ResponseURL: cloudFormation.url,
      ResourceProperties: { Bucket: data.name, Key },
    };
    await system.cloud.runtime.invoke('configure', JSON.stringify(event));
  };
  await deploy('Create', { key: 'deployed', name: 'Deployed' });
  await deploy('Update', { key: 'deployed' });
  await deploy('Delete', {});
  await cloudFormation.close();

  expect(answers).toMatchObject([
    { Status: 'SUCCESS', RequestId: 'r', contentType: undefined },
    { Status: 'FAILED', Reason: 'groups deployed: name: It is required.' },
    { Status: 'SUCCESS' },
  ]);
  expect((await system.api.groups.get({ params: { key: 'deployed' } })).name).toBe('Deployed');
}
