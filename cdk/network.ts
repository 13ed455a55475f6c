import { type ISecurityGroup, type IVpc, SecurityGroup, type SubnetSelection } from 'aws-cdk-lib/aws-ec2';
import { PolicyStatement } from 'aws-cdk-lib/aws-iam';
import type { FunctionOptions } from 'aws-cdk-lib/aws-lambda';
import type { Construct } from 'constructs';

export interface NetworkProps {
  vpc: IVpc;
  /** They need a way out, such as a NAT gateway. The default is the VPC's private subnets. */
  subnets?: SubnetSelection;
  /** The default is one new group, which lets nothing in and everything out. */
  securityGroups?: ISecurityGroup[];
}

export type Placement = Pick<FunctionOptions, 'vpc' | 'vpcSubnets' | 'securityGroups'>;

/** All functions share their security groups, and so their network interfaces. */
export function placementIn(scope: Construct, { vpc, subnets, securityGroups }: NetworkProps): Placement {
  return {
    vpc,
    vpcSubnets: subnets,
    securityGroups: securityGroups ?? [new SecurityGroup(scope, 'SecurityGroup', { vpc })],
  };
}

/** What Lambda needs of a function's role to join a VPC. It checks these against all resources. */
export function joiningVpc(): PolicyStatement {
  return new PolicyStatement({
    actions: [
      'ec2:CreateNetworkInterface',
      'ec2:DescribeNetworkInterfaces',
      'ec2:DescribeSubnets',
      'ec2:DeleteNetworkInterface',
      'ec2:AssignPrivateIpAddresses',
      'ec2:UnassignPrivateIpAddresses',
    ],
    resources: ['*'],
  });
}
