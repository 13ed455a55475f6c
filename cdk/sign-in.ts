import { Aws, Duration, Fn, RemovalPolicy } from 'aws-cdk-lib';
import * as cognito from 'aws-cdk-lib/aws-cognito';
import { Construct } from 'constructs';
import type { OidcSettings } from '../shared/features/people/oidc.ts';
import { acknowledge } from './acknowledge.ts';

/** A team's own OpenID Connect provider. Register the deployment's URL with a trailing slash as the redirect URI. */
export type IssuerProps = Omit<OidcSettings, 'adminEmail'>;

export interface SignInProps {
  url: string;
  adminEmail: string | undefined;
  issuer: IssuerProps | undefined;
}

/** How people sign in: with the team's own provider, or else with a Cognito user pool. */
export class SignIn extends Construct {
  readonly settings: OidcSettings;
  readonly userPool: cognito.UserPool | undefined;

  constructor(scope: Construct, id: string, { url, adminEmail, issuer }: SignInProps) {
    super(scope, id);
    if (issuer) {
      this.settings = { ...issuer, adminEmail };
      return;
    }
    this.userPool = this.#userPool(url);
    const { userPoolClientId: clientId } = this.#client(this.userPool, url);
    this.settings = {
      issuer: this.userPool.userPoolProviderUrl,
      clientId,
      groupsClaim: 'cognito:groups',
      adminEmail,
    };
    if (adminEmail) this.#invite(this.userPool, adminEmail);
  }

  #userPool(url: string): cognito.UserPool {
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
      mfa: cognito.Mfa.OPTIONAL,
      mfaSecondFactor: { otp: true, sms: false },
      userInvitation: {
        emailSubject: 'Your Fieldstone account',
        emailBody: `Sign in at ${url} as {username} with the temporary password {####}`,
      },
      removalPolicy: RemovalPolicy.RETAIN,
    });
    acknowledge(
      pool,
      'COG2',
      'A second factor is offered. A team that must enforce one can bring its own issuer.',
    );
    acknowledge(pool, 'COG8', 'The Plus plan is billed for every user, and nobody can sign themselves up.');
    return pool;
  }

  #client(pool: cognito.UserPool, url: string): cognito.UserPoolClient {
    // The prefix must be unique in the region. The end of the stack's id is, and cannot spell a reserved word.
    const stackSuffix = Fn.select(4, Fn.split('-', Fn.select(2, Fn.split('/', Aws.STACK_ID))));
    pool.addDomain('Domain', {
      cognitoDomain: { domainPrefix: `fieldstone-${stackSuffix}-${this.node.addr.slice(2, 8)}` },
      managedLoginVersion: cognito.ManagedLoginVersion.NEWER_MANAGED_LOGIN,
    });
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

  /** Cognito mails the temporary password. Receiving it is what shows that the address is theirs. */
  #invite(pool: cognito.UserPool, email: string): void {
    new cognito.CfnUserPoolUser(this, 'FirstAdmin', {
      userPoolId: pool.userPoolId,
      username: email,
      desiredDeliveryMediums: ['EMAIL'],
      userAttributes: [
        { name: 'email', value: email },
        { name: 'email_verified', value: 'true' },
      ],
    }).applyRemovalPolicy(RemovalPolicy.RETAIN);
  }
}
