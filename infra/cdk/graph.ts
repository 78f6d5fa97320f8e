import * as neptune from '@aws-cdk/aws-neptune-alpha';
import { type CfnResource, Duration, RemovalPolicy } from 'aws-cdk-lib';
import type * as ec2 from 'aws-cdk-lib/aws-ec2';
import type * as iam from 'aws-cdk-lib/aws-iam';
import * as kms from 'aws-cdk-lib/aws-kms';
import type { CfnDBCluster, CfnDBInstance } from 'aws-cdk-lib/aws-neptune';
import { Construct } from 'constructs';
import { GRAPH_SUBNETS } from './network.js';
import type { Options } from './options.js';

export const GRAPH_PORT = 8182;

const ACTIONS = [
  'ReadDataViaQuery',
  'WriteDataViaQuery',
  'DeleteDataViaQuery',
  'GetEngineStatus',
  'StartLoaderJob',
  'GetLoaderJobStatus',
  'ListLoaderJobs',
  'CancelLoaderJob',
];

interface GraphProps extends Options {
  vpc: ec2.IVpc;
  loadRole: iam.IRole;
}

/** A writer and a replica. The audit log stays off: it would quote traversals, and so personal data. */
export class Graph extends Construct {
  readonly cluster: neptune.DatabaseCluster;
  /** Endpoints rather than the cluster's identifier, so that a task can start without the RDS API. */
  readonly environment: Record<string, string>;

  constructor(scope: Construct, id: string, props: GraphProps) {
    super(scope, id);
    const { vpc, restore, dictionaryGc, neptuneEngineVersion } = props;
    const clusterParameterGroup =
      dictionaryGc === 'disabled'
        ? undefined
        : new neptune.ClusterParameterGroup(this, 'Parameters', {
            family: new neptune.ParameterGroupFamily(
              `neptune${neptuneEngineVersion.split('.', 2).join('.')}`,
            ),
            parameters: { neptune_lab_mode: `DictionaryGCMode=${dictionaryGc}` },
          });
    // A cluster that outlives the stack still needs it.
    (clusterParameterGroup?.node.defaultChild as CfnResource | undefined)?.applyRemovalPolicy(
      RemovalPolicy.RETAIN,
    );
    const cluster = (this.cluster = new neptune.DatabaseCluster(this, 'Cluster', {
      vpc,
      vpcSubnets: GRAPH_SUBNETS,
      port: GRAPH_PORT,
      engineVersion: new neptune.EngineVersion(neptuneEngineVersion),
      clusterParameterGroup,
      instanceType: neptune.InstanceType.of(props.neptuneInstanceType),
      instances: vpc.availabilityZones.length,
      iamAuthentication: true,
      associatedRoles: [props.loadRole],
      // Kept when the stack goes, since no snapshot can be restored without it.
      kmsKey: new kms.Key(this, 'Key', { enableKeyRotation: true, removalPolicy: RemovalPolicy.RETAIN }),
      backupRetention: Duration.days(props.backupDays),
      copyTagsToSnapshot: true,
      deletionProtection: true,
      removalPolicy: RemovalPolicy.RETAIN,
    }));
    vpc.availabilityZones.forEach((zone, index) => {
      (cluster.node.findChild(`Instance${index + 1}`) as CfnDBInstance).availabilityZone = zone;
    });

    const resource = cluster.node.defaultChild as CfnDBCluster;
    if (restore && 'snapshot' in restore) resource.snapshotIdentifier = restore.snapshot;
    else if (restore) {
      resource.sourceDbClusterIdentifier = restore.cluster;
      resource.restoreToTime = restore.time;
    }

    const urlOf = ({ hostname }: neptune.Endpoint): string => `wss://${hostname}:${GRAPH_PORT}/gremlin`;
    this.environment = {
      KINDRED_GREMLIN_URL: urlOf(cluster.clusterEndpoint),
      KINDRED_READER_URL: urlOf(cluster.clusterReadEndpoint),
      KINDRED_NEPTUNE_IAM: 'true',
    };
  }

  grantService(role: iam.IRole): void {
    this.cluster.grant(role, ...ACTIONS.map((action) => `neptune-db:${action}`));
  }
}
