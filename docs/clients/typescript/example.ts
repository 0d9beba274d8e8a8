import createClient from "openapi-fetch";
import type { paths } from "./schema.js";

// Sends the same request again after a 429, a 503 or a lost connection. Any other answer is final.
async function retrying(request: Request): Promise<Response> {
  for (let attempt = 1; attempt < 5; attempt++) {
    const response = await fetch(request.clone()).catch(() => undefined);
    if (response && response.status !== 429 && response.status !== 503) return response;
    const seconds = attempt * Number(response?.headers.get("Retry-After") ?? 1);
    await new Promise(resolve => setTimeout(resolve, 1000 * seconds));
  }
  return fetch(request);
}

const client = createClient<paths>({
  baseUrl: process.env.CUTPOINT_URL,
  headers: { Authorization: `Bearer ${process.env.CUTPOINT_KEY}` },
  fetch: retrying,
});

// The id is yours, so a request that is sent again is the same case.
const id = "typescript-1";
const answer = await client.POST("/decide", { body: { id, h: 0.9, b: 0.81 } });
if (answer.error) throw new Error(answer.error.detail);

const feedback = await client.POST("/feedback", { body: { id, y: 0 } });
if (feedback.error) throw new Error(feedback.error.detail);

const policy = await client.GET("/policy");
const level = policy.data?.levels.find(each => each.level === answer.data.level);
console.log(`decision ${answer.data.decision}, then threshold ${level?.threshold}`);
