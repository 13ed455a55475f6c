/** The longest names that CloudFormation makes up. */
const NAME_LENGTHS = {
  'AWS::SQS::Queue': 80,
  'AWS::S3::Bucket': 63,
  'AWS::Lambda::Function': 64,
  'AWS::DynamoDB::Table': 100,
  'AWS::Logs::LogGroup': 100,
};
const PSEUDO = { 'AWS::Partition': 'aws', 'AWS::Region': 'ap-southeast-2', 'AWS::AccountId': '123456789012' };

function filledIn(template, value) {
  if (Array.isArray(value)) return value.map((inner) => filledIn(template, inner));
  if (typeof value !== 'object' || value === null) return value;
  if (value['Fn::Join']) return filledIn(template, value['Fn::Join'][1]).join(value['Fn::Join'][0]);
  const [id, attribute = ''] = value['Fn::GetAtt'] ?? [value.Ref];
  if (!id)
    return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, filledIn(template, inner)]));

  const type = template.Resources[id]?.Type;
  const name = PSEUDO[id] ?? 'x'.repeat(NAME_LENGTHS[type] ?? 70);
  if (type === 'AWS::SQS::Queue' && !attribute)
    return `https://sqs.ap-southeast-2.amazonaws.com/123456789012/${name}`;
  if (!attribute.endsWith('Arn')) return name;
  return type === 'AWS::S3::Bucket'
    ? `arn:aws:s3:::${name}`
    : `arn:aws:dynamodb:ap-southeast-2:123456789012:table/${name}`;
}

/** The length as JSON that a part of a template has, at most, once it is deployed. */
export function deployedLength(template, value) {
  return JSON.stringify(filledIn(template, value)).length;
}
