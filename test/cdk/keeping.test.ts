import { App, Stack } from 'aws-cdk-lib';
import { Template } from 'aws-cdk-lib/assertions';
import { expect, test } from 'vitest';
import { Fieldstone } from '../../cdk/fieldstone.ts';
import { synthesizedTemplate } from '../support/template.ts';

function declare(props) {
  const stack = new Stack(new App({ context: { 'aws:cdk:bundling-stacks': [] } }), 'Fieldstone');
  new Fieldstone(stack, 'Fieldstone', props);
  return stack;
}

/** The days for which each bucket that sends events keeps old versions. */
function keptDays({ Resources }) {
  return Object.values(Resources)
    .filter(({ Type, Properties }) => Type === 'AWS::S3::Bucket' && Properties.NotificationConfiguration)
    .map(
      ({ Properties }) =>
        Properties.LifecycleConfiguration.Rules[0].NoncurrentVersionExpiration?.NoncurrentDays,
    );
}

test('old versions are kept for ever, unless keepOldVersionsDays says otherwise', () => {
  expect(new Set(keptDays(synthesizedTemplate()))).toEqual(new Set([undefined]));
  const template = Template.fromStack(declare({ keepOldVersionsDays: 14, shares: { photos: {} } }));
  expect(keptDays(template.toJSON())).toEqual([14, 14]);
  template.hasResourceProperties('AWS::Lambda::Function', {
    Environment: { Variables: { FIELDSTONE_KEEP_VERSIONS_DAYS: '14', FIELDSTONE_MOVE_GRACE_SECONDS: '90' } },
  });
  expect(() => declare({ keepOldVersionsDays: 0 })).toThrow(/at least 1/);
});
