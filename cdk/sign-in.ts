import { Aws, Duration, Fn, RemovalPolicy } from 'aws-cdk-lib';
import * as cognito from 'aws-cdk-lib/aws-cognito';
import { type IRole, PolicyStatement } from 'aws-cdk-lib/aws-iam';
import { LogGroup, type RetentionDays } from 'aws-cdk-lib/aws-logs';
import { AwsCustomResource, AwsCustomResourcePolicy, PhysicalResourceId } from 'aws-cdk-lib/custom-resources';
import { Construct } from 'constructs';
import type { OidcSettings } from '../shared/features/people/oidc.ts';
import { acknowledge } from './acknowledge.ts';
import { retention } from './retention.ts';

/** A team's own OpenID Connect provider. Register the deployment's URL with a trailing slash as the redirect URI. */
export type IssuerProps = Omit<OidcSettings, 'adminEmail'>;

export interface SignInProps {
  url: string;
  adminEmail: string | undefined;
  issuer: IssuerProps | undefined;
  /** The id of a user pool to use in place of a new one. */
  existingPool: string | undefined;
  requireMfa: boolean | undefined;
  deletionProtection: boolean | undefined;
  logRetention: RetentionDays;
}

/** How people sign in: with the team's own provider, or else with a Cognito user pool. */
export class SignIn extends Construct {
  readonly settings: OidcSettings;
  readonly userPool: cognito.IUserPool | undefined;

  constructor(scope: Construct, id: string, props: SignInProps) {
    super(scope, id);
    const { url, adminEmail, issuer, existingPool } = props;
    if (props.requireMfa && (issuer || existingPool))
      throw new Error(
        'requireMfa is for a user pool that the construct makes. Set it at your provider or pool.',
      );
    if (issuer && existingPool) throw new Error('Give either issuer or existing.userPool, not both.');
    if (issuer) {
      this.settings = { ...issuer, adminEmail };
      return;
    }
    const pool = existingPool
      ? cognito.UserPool.fromUserPoolId(this, 'ExistingPool', existingPool)
      : this.#userPool(props);
    const { userPoolClientId: clientId } = this.#client(pool, url);
    // Cognito's own session lasts until the browser has been here.
    const signOutUrl = `${this.#domain(pool).baseUrl()}/logout?client_id=${clientId}&logout_uri=${url}/`;
    const providerUrl =
      pool instanceof cognito.UserPool ? pool.userPoolProviderUrl : `https://${pool.userPoolProviderName}`;
    this.userPool = pool;
    this.settings = { issuer: providerUrl, clientId, groupsClaim: 'cognito:groups', adminEmail, signOutUrl };
    if (adminEmail) this.#invite(pool, adminEmail, props.logRetention);
  }

  #userPool({ url, requireMfa, deletionProtection }: SignInProps): cognito.UserPool {
    const pool = new cognito.UserPool(this, 'UserPool', {
      selfSignUpEnabled: false,
      signInAliases: { email: true },
      signInCaseSensitive: false,
      keepOriginal: { email: true },
      accountRecovery: cognito.AccountRecovery.EMAIL_ONLY,
      // Managed login needs more than the Lite plan.
      featurePlan: cognito.FeaturePlan.ESSENTIALS,
      passwordPolicy: {
        minLength: 12,
        requireLowercase: true,
        requireUppercase: true,
        requireDigits: true,
        requireSymbols: true,
      },
      mfa: requireMfa ? cognito.Mfa.REQUIRED : cognito.Mfa.OPTIONAL,
      mfaSecondFactor: { otp: true, sms: false },
      userInvitation: {
        emailSubject: 'Your Fieldstone account',
        emailBody: `Sign in at ${url} as {username} with the temporary password {####}`,
      },
      deletionProtection,
      removalPolicy: retention(deletionProtection),
    });
    acknowledge(pool, 'COG2', 'A second factor is offered, and requireMfa enforces it.');
    acknowledge(pool, 'COG8', 'The Plus plan is billed for every user, and nobody can sign themselves up.');
    return pool;
  }

  #domain(pool: cognito.IUserPool): cognito.UserPoolDomain {
    // The prefix must be unique in the region. The end of the stack's id is, and cannot spell a reserved word.
    const stackSuffix = Fn.select(4, Fn.split('-', Fn.select(2, Fn.split('/', Aws.STACK_ID))));
    return pool.addDomain('Domain', {
      cognitoDomain: { domainPrefix: `fieldstone-${stackSuffix}-${this.node.addr.slice(2, 8)}` },
      managedLoginVersion: cognito.ManagedLoginVersion.NEWER_MANAGED_LOGIN,
    });
  }

  #client(pool: cognito.IUserPool, url: string): cognito.UserPoolClient {
    const client = pool.addClient('Console', {
      generateSecret: false,
      preventUserExistenceErrors: true,
      authFlows: { userSrp: true },
      idTokenValidity: Duration.hours(1),
      oAuth: {
        // Left to itself, CDK would also allow the implicit flow.
        flows: { authorizationCodeGrant: true },
        scopes: [cognito.OAuthScope.OPENID, cognito.OAuthScope.EMAIL, cognito.OAuthScope.PROFILE],
        callbackUrls: [`${url}/`],
        logoutUrls: [`${url}/`],
      },
    });
    // Without a style, managed login shows an error in place of the form.
    new cognito.CfnManagedLoginBranding(this, 'Branding', {
      userPoolId: pool.userPoolId,
      clientId: client.userPoolClientId,
      useCognitoProvidedValues: true,
    });
    return client;
  }

  /**
   * Cognito mails the temporary password. Receiving it is what shows that the address is theirs. The account
   * outlives a deploy without `adminEmail`, and CloudFormation's own resource would fail on meeting it again.
   */
  #invite(pool: cognito.IUserPool, email: string, logRetention: RetentionDays): void {
    const invitation = new AwsCustomResource(this, 'Invitation', {
      resourceType: 'Custom::FieldstoneInvitation',
      onUpdate: {
        service: 'cognito-identity-provider',
        action: 'AdminCreateUser',
        parameters: {
          UserPoolId: pool.userPoolId,
          Username: email,
          DesiredDeliveryMediums: ['EMAIL'],
          UserAttributes: [
            { Name: 'email', Value: email },
            { Name: 'email_verified', Value: 'true' },
          ],
        },
        ignoreErrorCodesMatching: 'UsernameExistsException',
        physicalResourceId: PhysicalResourceId.of('invitation'),
      },
      policy: AwsCustomResourcePolicy.fromStatements([
        new PolicyStatement({ actions: ['cognito-idp:AdminCreateUser'], resources: [pool.userPoolArn] }),
      ]),
      installLatestAwsSdk: false,
      memorySize: 256,
      serviceTimeout: Duration.minutes(5),
      logGroup: new LogGroup(this, 'InvitationLogs', {
        retention: logRetention,
        removalPolicy: RemovalPolicy.DESTROY,
      }),
    });
    const caller = (invitation.grantPrincipal as IRole).node.scope as Construct;
    for (const rule of ['IAM4', 'L1'])
      acknowledge(caller, rule, "This is CDK's own function, which runs only during a deploy.");
  }
}
