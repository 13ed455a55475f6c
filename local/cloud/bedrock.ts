import * as z from 'zod';
import { ACCOUNT, REGION } from './names.ts';
import { AwsError, type AwsService, jsonError, jsonReply, notImplemented } from './protocol.ts';

const Text = z.strictObject({ text: z.string().regex(/\S/, 'The text field is blank.') });
const ToolName = z.string().regex(/^[\w-]{1,64}$/);

const Converse = z.strictObject({
  system: z.array(Text).optional(),
  messages: z
    .array(z.strictObject({ role: z.enum(['user', 'assistant']), content: z.array(Text).min(1) }))
    .refine(([first]) => first?.role === 'user', 'A conversation must start with a user message.'),
  inferenceConfig: z
    .strictObject({ maxTokens: z.int().min(1).optional(), temperature: z.number().min(0).max(1).optional() })
    .optional(),
  toolConfig: z
    .strictObject({
      tools: z
        .array(
          z.strictObject({
            toolSpec: z.strictObject({
              name: ToolName,
              description: z.string().min(1).optional(),
              inputSchema: z.strictObject({ json: z.looseObject({ type: z.literal('object') }) }),
            }),
          }),
        )
        .min(1),
      toolChoice: z.strictObject({ tool: z.strictObject({ name: ToolName }) }).optional(),
    })
    .refine(
      ({ tools, toolChoice }) =>
        !toolChoice || tools.some(({ toolSpec }) => toolSpec.name === toolChoice.tool.name),
      'The chosen tool is not among the tools.',
    ),
});

/** A call through an inference profile is also checked against the model, in the region that it is passed to. */
function resourcesOf(model: string): string[] {
  const foundation = /^[a-z-]+\.([a-z\d-]+\.[a-z].*)$/.exec(model)?.[1];
  if (foundation === undefined) return [`arn:aws:bedrock:${REGION}::foundation-model/${model}`];
  return [
    `arn:aws:bedrock:${REGION}:${ACCOUNT}:inference-profile/${model}`,
    `arn:aws:bedrock:us-west-2::foundation-model/${foundation}`,
  ];
}

/** Holds a call of Converse, with text and tools, to the API's shapes. Its model finds nothing. */
export function bedrockService(): AwsService {
  return {
    describeError: jsonError,
    prepare({ path, body }) {
      const model = /^\/model\/(.+)\/converse$/.exec(path)?.[1];
      if (model === undefined) throw notImplemented('any call to Bedrock but Converse');
      const input = JSON.parse(body);
      return {
        operation: 'Converse',
        input: { ...input, modelId: model },
        permissions: resourcesOf(model).map((resource) => ({ action: 'bedrock:InvokeModel', resource })),
        perform() {
          const { data, error } = Converse.safeParse(input);
          if (!data) throw new AwsError(400, 'ValidationException', z.prettifyError(error));
          const toolUse = {
            toolUseId: 'tooluse_local',
            name: data.toolConfig.tools[0]?.toolSpec.name,
            input: {},
          };
          return jsonReply({
            output: { message: { role: 'assistant', content: [{ toolUse }] } },
            stopReason: 'tool_use',
            usage: { inputTokens: 0, outputTokens: 0, totalTokens: 0 },
            metrics: { latencyMs: 0 },
          });
        },
      };
    },
  };
}
