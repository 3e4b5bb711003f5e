import asyncio
import threading

from apps.base.threads import Threads


def test_slow_work_holds_nobody_up_and_is_waited_for_when_its_caller_leaves():
    release = threading.Event()

    async def scene():
        threads = Threads("test", 2)
        slow = asyncio.create_task(threads.run(release.wait, 30))
        await asyncio.sleep(0.01)
        slow.cancel()
        assert await threads.run(sum, [1, 2]) == 3
        assert not slow.done()
        release.set()
        await asyncio.wait([slow])
        assert slow.cancelled()

    asyncio.run(scene())
