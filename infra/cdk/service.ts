import { Aws, Duration, IgnoreMode } from 'aws-cdk-lib';
import * as ec2 from 'aws-cdk-lib/aws-ec2';
import { Platform } from 'aws-cdk-lib/aws-ecr-assets';
import * as ecs from 'aws-cdk-lib/aws-ecs';
import * as elb from 'aws-cdk-lib/aws-elasticloadbalancingv2';
import * as logs from 'aws-cdk-lib/aws-logs';
import { Secret } from 'aws-cdk-lib/aws-secretsmanager';
import { Construct } from 'constructs';
import type { Files } from './files.js';
import { GRAPH_PORT } from './graph.js';
import type { Graph } from './graph.js';
import { SERVICE_SUBNETS } from './network.js';
import type { Network } from './network.js';
import { PROJECT_ROOT } from './options.js';
import type { Options } from './options.js';

const PORT = 8080;
const MEMORY_MIB = 4096;
const DEFAULT_MAX_TASKS = 8;
/** Requests use one of a task's two cores, so it is full at 50%. */
const TARGET_CPU_PERCENT = 30;
/** Longer than the 20 seconds that Kindred gives the requests under way. */
const DRAIN = Duration.seconds(30);

interface ServiceProps extends Options {
  network: Network;
  files: Files;
  graph: Graph;
}

/** Kindred on Fargate, behind an internal load balancer that ends TLS. */
export class Service extends Construct {
  readonly logGroup = new logs.LogGroup(this, 'Logs', { retention: logs.RetentionDays.THREE_MONTHS });
  readonly securityGroup: ec2.SecurityGroup;
  readonly fargate: ecs.FargateService;
  readonly balancer: elb.ApplicationLoadBalancer;
  readonly targets: elb.ApplicationTargetGroup;

  constructor(scope: Construct, id: string, props: ServiceProps) {
    super(scope, id);
    const { network, graph } = props;
    const { vpc } = network;

    this.securityGroup = new ec2.SecurityGroup(this, 'Tasks', { vpc, allowAllOutbound: false });
    const { connections } = this.securityGroup;
    connections.allowTo(graph.cluster, ec2.Port.tcp(GRAPH_PORT), 'Gremlin and the bulk loader');
    connections.allowTo(network.endpoints, ec2.Port.HTTPS, 'AWS APIs');
    // S3's ranges could only be named after a lookup in the account. No route leads to the internet.
    connections.allowToAnyIpv4(ec2.Port.HTTPS, 'S3');

    this.fargate = new ecs.FargateService(this, 'Fargate', {
      cluster: new ecs.Cluster(this, 'Cluster', { vpc }),
      taskDefinition: this.defineTask(props),
      vpcSubnets: SERVICE_SUBNETS,
      securityGroups: [this.securityGroup],
      minHealthyPercent: 100,
      maxHealthyPercent: 200,
      circuitBreaker: { rollback: true },
    });
    // The service names no count of its own, or each deployment would go back to it.
    const { tasks, maxTasks = Math.max(tasks, DEFAULT_MAX_TASKS) } = props;
    this.fargate
      .autoScaleTaskCount({ minCapacity: tasks, maxCapacity: maxTasks })
      .scaleOnCpuUtilization('Cpu', {
        targetUtilizationPercent: TARGET_CPU_PERCENT,
        scaleOutCooldown: Duration.minutes(1),
        // Slowly, since an analysis starts again when its task is stopped.
        scaleInCooldown: Duration.minutes(15),
      });
    // The cluster has endpoints before it has instances, and a task cannot start before the VPC has its own.
    this.fargate.node.addDependency(graph, network);

    this.balancer = new elb.ApplicationLoadBalancer(this, 'Balancer', {
      vpc,
      vpcSubnets: SERVICE_SUBNETS,
      internetFacing: false,
      dropInvalidHeaderFields: true,
      // Shorter than Kindred's keep-alive, or the balancer would now and then use a socket that is closing.
      idleTimeout: Duration.seconds(60),
    });
    this.targets = this.listen(props);
  }

  private defineTask({ files, graph, apiKeysSecretArn, policy }: ServiceProps): ecs.FargateTaskDefinition {
    // One core answers requests. The other is for an analysis, which also spills to the disk.
    const task = new ecs.FargateTaskDefinition(this, 'Task', {
      cpu: 2048,
      memoryLimitMiB: MEMORY_MIB,
      ephemeralStorageGiB: 50,
      volumes: [{ name: 'scratch' }],
    });
    files.grantService(task.taskRole);
    graph.grantService(task.taskRole);

    const linuxParameters = new ecs.LinuxParameters(this, 'Linux', { initProcessEnabled: true });
    linuxParameters.dropCapabilities(ecs.Capability.ALL);
    const keys = Secret.fromSecretCompleteArn(this, 'ApiKeys', apiKeysSecretArn);
    const container = task.addContainer('kindred', {
      image: ecs.ContainerImage.fromAsset(PROJECT_ROOT, {
        platform: Platform.LINUX_AMD64,
        ignoreMode: IgnoreMode.DOCKER,
      }),
      environment: {
        HOST: '0.0.0.0',
        PORT: String(PORT),
        AWS_REGION: Aws.REGION,
        ...graph.environment,
        ...files.environment,
        ...(policy && { KINDRED_POLICY: `/app/policies/${policy}` }),
      },
      secrets: { KINDRED_API_KEYS: ecs.Secret.fromSecretsManager(keys) },
      portMappings: [{ containerPort: PORT }],
      // An analysis sizes itself by the container's limit.
      memoryLimitMiB: MEMORY_MIB,
      readonlyRootFilesystem: true,
      linuxParameters,
      stopTimeout: DRAIN,
      logging: ecs.LogDrivers.awsLogs({
        logGroup: this.logGroup,
        streamPrefix: 'kindred',
        mode: ecs.AwsLogDriverMode.NON_BLOCKING,
      }),
    });
    container.addMountPoints({ sourceVolume: 'scratch', containerPath: '/scratch', readOnly: false });
    return task;
  }

  private listen({ certificateArn, clientCidrs }: ServiceProps): elb.ApplicationTargetGroup {
    const listener = this.balancer.addListener('Https', {
      port: 443,
      certificates: [elb.ListenerCertificate.fromArn(certificateArn)],
      sslPolicy: elb.SslPolicy.RECOMMENDED_TLS,
      open: false,
    });
    for (const cidr of clientCidrs) this.balancer.connections.allowFrom(ec2.Peer.ipv4(cidr), ec2.Port.HTTPS);
    return listener.addTargets('Tasks', {
      port: PORT,
      protocol: elb.ApplicationProtocol.HTTP,
      targets: [this.fargate],
      deregistrationDelay: DRAIN,
      // Not /readyz: ECS replaces a task that fails this check, and would replace them all during a failover.
      healthCheck: {
        path: '/healthz',
        interval: Duration.seconds(10),
        healthyThresholdCount: 2,
        unhealthyThresholdCount: 3,
      },
    });
  }
}
